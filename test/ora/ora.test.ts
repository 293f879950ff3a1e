import { resolve } from 'node:path';
import { expect, test, vi } from 'vitest';
import ora from '../../src/ora';
import { anyFrame, onPipe, onScreen, tick } from '../support/loggers';
import { DIST, runInPty, runPiped } from '../support/process';
import { raise, settled } from '../support/tasks';
import { typeErrors } from '../support/types';

test("several spinners run at once, beside the library's own rows", () => {
  const { log, screen: stream } = onScreen();
  const [first, second] = ['a', 'b'].map((text) => ora({ text, stream }).start());
  log.info('line');
  tick();
  expect([stream.all, stream.styled(1)]).toEqual([['• line', '⠙ a', '⠙ b'], '<cyan>⠙</> a']);
  second.succeed();
  first.fail();
  expect([stream.styled(1), stream.styled(2), stream.fitToDieIn]).toEqual(['<green>✔</> b', '<red>✖</> a', true]);
});

test('inside a task a spinner nests, and is cancelled with the task', async () => {
  const { log, screen: stream } = onScreen();
  let left;
  const work = () => {
    ora({ text: 'done', stream }).start().succeed();
    left = ora({ text: 'left', stream }).start();
    raise(new Error('no'));
  };
  await settled(log.task('task', work));
  expect([stream.all, left.isSpinning]).toEqual([['✗ task (error=no)', '  ✔ done', '  • left (cancelled)'], false]);
  expect(anyFrame([left.start().isSpinning && stream.all.at(-1)])).toEqual(['@ left']);
});

test('text functions are called at every frame, and clear() hides the line for one frame', () => {
  const { screen: stream } = onScreen();
  let count = 0;
  const spinner = ora({ stream, text: 'work', suffixText: () => `${count}` }).start();
  count = 7;
  tick(2);
  expect(anyFrame(stream.all)).toEqual(['@ work 7']);
  spinner.suffixText = '';
  expect([spinner.clear().isSpinning, stream.all]).toEqual([true, []]);
  tick();
  expect(anyFrame(stream.all)).toEqual(['@ work']);
  spinner.prefixText = () => raise('a bug');
  expect([spinner.isSpinning, stream.all]).toEqual([false, []]);
});

test('isEnabled turns animation off on a terminal, and on in a pipe', () => {
  const [{ screen }, { pipe }] = [onScreen(), onPipe()];
  ora({ stream: screen, text: 'work', isEnabled: false }).start().succeed();
  ora({ stream: pipe, text: 'work', isEnabled: true }).start().stop();
  expect([screen.all, pipe.text.includes('⠋ work')]).toEqual([['- work', '✔ work'], true]);
});

test.each([
  ['a terminal', onScreen],
  ['a pipe', onPipe],
])('on %s, fail() makes the summary fail, unless it is inside a task that succeeds', async (_where, open) => {
  const { log, screen, pipe } = open();
  const stream = screen ?? pipe;
  await log.task('task', () => ora({ stream, text: 'optional' }).start().fail());
  ora({ stream, text: 'checking' }).start().warn();
  expect(log.summary().outcome).toBe('succeeded');
  ora({ stream, text: 'building', color: false }).start().fail();
  const { outcome, failed, failures } = log.summary();
  expect([outcome, failed, failures[0].path[0]]).toEqual(['failed', 1, expect.stringMatching(/✖.* building/)]);
});

test.each([
  ['grey', 90, 39],
  ['blackBright', 90, 39],
  ['cyanBright', 96, 39],
  ['bgRed', 41, 49],
  ['bgRedBright', 101, 49],
  ['bgGrey', 100, 49],
  ['dim', 2, 22],
  ['underline', 4, 24],
])("chalk's %s colours the frames, as before ora 9.4", (color, open, close) => {
  const { screen: stream } = onScreen();
  const spinner = ora({ stream, color, text: 'work' }).start();
  const expected = `\x1b[${open}m⠋\x1b[${close}m work`;
  expect([spinner.color, spinner.frame()]).toEqual([color, expected]);
  expect(stream.writes.join('')).toContain(expected);
});

test('interval can be set, as on ora 5, and also paces the text functions', () => {
  const { screen: stream } = onScreen();
  const suffixText = vi.fn(() => '');
  const spinner = ora({ stream, text: 'work', suffixText }).start();
  spinner.interval = 400;
  suffixText.mockClear();
  tick(4);
  expect([spinner.interval, stream.all, suffixText.mock.calls.length]).toEqual([400, ['⠋ work'], 0]);
  tick();
  expect([stream.all, suffixText.mock.calls.length]).toEqual([['⠙ work'], 1]);
  expect(() => Object.assign(spinner, { interval: 0 })).toThrow('positive integer');
  spinner.stop();
});

test('stream is where it writes, as on ora 5', () => {
  const { pipe } = onPipe();
  expect(ora({ stream: pipe }).stream).toBe(pipe);
  expect(ora().stream).toBe(process.stderr);
});

test('in a locale that is not UTF-8, frames and symbols are ASCII', () => {
  vi.stubEnv('LANG', 'en_US.ISO-8859-1');
  const { screen: stream } = onScreen();
  for (const ending of ['succeed', 'fail', 'warn', 'info']) ora({ stream }).start()[ending](ending);
  ora({ stream, text: 'work', spinner: 'moon' }).start();
  expect(stream.all).toEqual(['+ succeed', 'x fail', '! warn', 'i info', '- work']);
});

test("require() gives the function itself, which uses the ready-made logger's tasks and secrets", async () => {
  const { stderr } = await runPiped(
    `const ora = createRequire('${DIST}/')('bullets-log/ora');
    log.redact('secret');
    await log.task('task', async () => ora('a secret').start().fail());
    await ora.oraPromise(Promise.resolve(), String(ora.default === ora && 'dots' in ora.spinners));
    ora.promise(Promise.reject(), 'old');`,
    { env: { GITHUB_ACTIONS: 'true', NO_COLOR: '1' } },
  );
  expect(stderr).toBe('• task…\n  - a ***\n  ✖ a ***\n• task\n- true\n✔ true\n- old\n✖ old\n');
});

test('on a real terminal it makes room for console.log, Enter and a question', async () => {
  const run = runInPty(`import ora from '${DIST}/ora.js';
    const spinner = ora('work').start();
    console.log('printed');
    await release();
    const prompt = require('node:readline/promises').createInterface(process.stdin, process.stdout);
    const name = await prompt.question('Name? ');
    prompt.close();
    spinner.succeed(name);`);
  await run.sees(/printed\n. work/);
  run.type('\r');
  await run.sees(/^printed\n[⠼⠴⠦⠧⠇⠏] work$/);
  run.release();
  await run.sees('Name?');
  run.type('Ada\r');
  await run.exit;
  expect(run.screen.all).toEqual(['printed', 'Name? Ada', '✔ Ada']);
});

test("its types are compatible with ora's, through import and through require", () => {
  const files = {
    'test/ora.mts': `import ora, * as ours from 'bullets-log/ora';
      import type * as real from 'ora';
      const same: [typeof real.default, typeof real.oraPromise] = [ora, ours.oraPromise];
      const spinner: real.Ora = ora({} as real.Options).stopAndPersist({} as real.PersistOptions);
      const back: ours.Ora = spinner;`,
    'test/ora.cts': `import ora = require('bullets-log/ora');
      import byDefault, { oraPromise, type Options } from 'bullets-log/ora';
      const spinners: ora.Ora[] = [ora('text').start(), byDefault({} as Options), ora.promise(oraPromise(async () => 1))];`,
  };
  expect(typeErrors(new Map(Object.entries(files).map(([path, code]) => [resolve(path), code])))).toBe('');
});
