import { expect, test } from 'vitest';
import { anyFrame, createPipe, onPipe, onScreen, tick } from '../support/loggers';
import { runPiped } from '../support/process';
import { failure, sh } from '../support/tasks';

test("the ready-made logger takes the constructor's options", async () => {
  const { stdout, stderr } = await runPiped(
    `log.configure({ theme: 'goreleaser', stream: process.stdout }); log.error('line');`,
  );
  expect([stdout, stderr]).toEqual(['  ⨯ line\n', '']);
});

test('configure changes only the given options, and derived loggers inherit them', () => {
  const { log, pipe } = onPipe({ specialBullets: true });
  const child = log.withField('a', 1);
  log.setLevel('debug');
  log.configure({ unicode: false, level: undefined });
  child.debug('follows');
  child.configure({ level: 'warn' });
  const other = createPipe();
  log.configure({ stream: other });
  child.warn('moved');
  expect([pipe.lines, other.lines]).toEqual([['o follows (a=1)'], ['! moved (a=1)']]);
  expect([log.enabled('debug'), child.enabled('info'), child.enabled('error')]).toEqual([true, false, true]);
});

test('after a change of stream, running rows finish on the old one, and secrets are hidden on both', async () => {
  const { log, pipe } = onPipe({ redact: 'token' });
  const spinner = log.spinner('spinner');
  const command = failure(sh(log, 'echo token; exit 1', { output: 'stream' }));
  const other = createPipe();
  log.configure({ stream: other, theme: 'goreleaser' });
  spinner.success();
  log.info('token');
  await command;
  expect([pipe.lines.slice(2), other.lines]).toEqual([
    ['• spinner', '  │ [run] ***', '✗ run (error=sh exited with code 1)'],
    ['  • ***'],
  ]);
});

test('a wrong option throws and changes nothing, and an unknown one warns', () => {
  const { log, pipe } = onPipe();
  expect(() => log.configure({ level: 'error', theme: 'neon' })).toThrow('Invalid theme');
  log.configure({ duration: true });
  expect([log.getLevel(), pipe.lines]).toEqual([
    'info',
    ['⚠ the option "duration" is unknown and ignored; did you mean "durations"?'],
  ]);
});

test('a handle can be removed, and a spinner given other frames', () => {
  const { log, screen } = onScreen();
  const events = [];
  log.subscribe((event) => events.push(event));
  const handle = log.infoHandle('handle').progress(1, 2);
  log.spinner('spinner').setAnimation({ frames: ['x'] });
  handle.remove();
  handle.progress(1, 3).success('late');
  tick();
  expect([anyFrame(screen.all), log.snapshot().length]).toEqual([['x spinner'], 1]);
  expect(events.slice(-2)).toMatchObject([{ animation: { frames: ['x'] } }, { type: 'end', outcome: 'stopped' }]);
});

test.each([
  ['the stream that it names', (first) => ({ stream: first }), [['• line'], []]],
  ["its parent's present stream", () => ({ renderer: 'plain' }), [[], ['• line']]],
])(
  'a derived logger that has set its colour, and whose parent has moved since, goes to %s',
  (_to, options, lines) => {
    const { log, pipe } = onPipe();
    const [child, second] = [log.withFields({}), createPipe()];
    child.configure({ color: false });
    log.configure({ stream: second });
    child.configure(options(pipe)).info('line');
    expect([pipe.lines, second.lines]).toEqual(lines);
  },
);
