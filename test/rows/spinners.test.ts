import { describe, expect, test, vi } from 'vitest';
import { frameAt, reverse, spinners } from '../../src/spinners';
import { anyFrame, onScreen, tick, times } from '../support/loggers';

describe('a spinner', () => {
  test('is drawn before the call returns, and changes in place', () => {
    const { log, screen } = onScreen();
    const spinner = log.spinner('connecting');
    expect(screen.all).toEqual(['⠋ connecting']);
    log.info('meanwhile');
    spinner.updateMessage('sending').withField('n', 1).withFields({ n: 2, to: 'eu' });
    expect(screen.all).toEqual(['⠋ sending (n=2, to=eu)', '• meanwhile']);
    tick();
    expect(screen.all[0]).toBe('⠙ sending (n=2, to=eu)');
    spinner.success();
    spinner.error('twice');
    expect(screen.all).toEqual(['• sending (n=2, to=eu)', '• meanwhile']);
    expect([spinner.finished, spinner.elapsed, screen.fitToDieIn]).toEqual([true, 80, true]);
  });

  test('keeps its place whatever the order and the outcome in which spinners finish', () => {
    const { log, screen } = onScreen({ specialBullets: true });
    const [a, b, c, d, e, f] = [...'abcdef'].map((name) => log.spinner(name));
    f.replace('replaced');
    b.stop();
    d.fail(new Error('broke'));
    a.success('done');
    expect(screen.all).toEqual(['✓ done', '⠋ c', '✗ broke', '⠋ e', '• replaced']);
    e.warning();
    c.error();
    {
      using _ = log.spinner('scoped');
    }
    expect(screen.all).toEqual(['✓ done', '✗ c', '✗ broke', '⚠ e', '• replaced']);
  });

  test.each([
    [(log) => log.spinnerDots('m'), '⠋⠙⠹⠸⠼⠴⠦⠧⠇⠏⠋'],
    [(log) => log.spinnerCircle('m'), '◐◓◑◒◐'],
    [(log) => log.spinnerBounce('m'), '⠁⠂⠄⡀⢀⠠⠐⠈⠁'],
    [(log) => log.spinner('m', { animation: 'line' }), '-\\|/-'],
    [(log) => log.spinner('m', { animation: 'gh' }), '⣾⣽⣻⢿⡿⣟⣯⣷⣾'],
    [(log) => log.spinner('m', { animation: { frames: ['a', 'b'], interval: 160 } }), 'aabba'],
    [(log) => log.spinner('m', { animation: { frames: ['a', 'b'], interval: 40 } }), 'ababa'],
    [(log) => log.spinner('m', { animation: reverse(spinners.dots) }), '⠏⠇⠧'],
  ])('%s shows %s', (start, frames) => {
    const { log, screen } = onScreen();
    start(log);
    for (const frame of frames) {
      expect(screen.all).toEqual([`${frame} m`]);
      tick();
    }
  });

  test('pads uneven frames, and has ASCII frames without Unicode', () => {
    const { log, screen } = onScreen();
    log.spinnerWithFrames('still', ['.', '🌍', '...']);
    expect(times(3, () => [screen.all[0], tick()][0])).toEqual(['.   still', '🌍  still', '... still']);
    const ascii = onScreen({ unicode: false });
    ascii.log.spinnerCircle('a');
    ascii.log.spinnerWithFrames('b', ['🌍']);
    expect(ascii.screen.all).toEqual(['- a', '- b']);
  });

  test('takes a colour, or none', () => {
    const { log, screen } = onScreen({ color: true });
    for (const color of [undefined, 'magenta', false, undefined]) log.spinner('m', { color });
    tick();
    expect([0, 1, 2, 3].map((y) => screen.styled(y))).toEqual([
      '<cyan>⠙</> m',
      '<magenta>⠙</> m',
      '⠙ m',
      '<cyan>⠙</> m',
    ]);
  });

  test('shows its time past 10 s', () => {
    const { log, screen } = onScreen({ columns: 24 });
    log.spinner('a message that is too long');
    tick(125);
    expect(anyFrame(screen.all)).toEqual(['@ a message that is too…']);
    tick(1);
    expect(anyFrame(screen.all)).toEqual(['@ a message that is… 10s']);
  });

  test('pauses its row and its clock', () => {
    const { log, screen } = onScreen();
    const spinner = log.spinner('before');
    log.spinner('other');
    tick();
    spinner.pause().updateMessage('after');
    tick(3);
    expect([screen.all, spinner.elapsed]).toEqual([['⠙ before', '⠼ other'], 80]);
    spinner.resume();
    tick();
    expect([screen.all[0], spinner.elapsed]).toEqual(['⠹ after', 160]);
  });

  test('with a delay keeps its place, and never flashes for quick work', () => {
    const { log, screen } = onScreen();
    log.spinner('quick', { delay: 200 }).success();
    log.spinner('slow', { delay: 200 });
    log.info('later');
    tick(2);
    expect(screen.all).toEqual(['• quick', '• later']);
    expect(screen.writes.join('')).not.toContain('⠋');
    tick();
    expect(anyFrame(screen.all)).toEqual(['• quick', '@ slow', '• later']);
  });

  test('ends as an error when its signal aborts, or is aborted already', () => {
    const { log, screen } = onScreen();
    const controller = new AbortController();
    log.spinner('a', { signal: controller.signal });
    controller.abort(new Error('user left'));
    log.spinner('b', { signal: controller.signal });
    expect(screen.all).toEqual(['✗ a (error=user left)', '✗ b (error=user left)']);
  });

  test('is hidden below the log level, unless it fails', () => {
    const { log, screen } = onScreen({ level: 'warn' });
    log.spinner('fine').success();
    const spinner = log.spinner('bad');
    expect(screen.writes).toEqual([]);
    spinner.error();
    expect(screen.all).toEqual(['✗ bad']);
  });
});

describe('the ticker', () => {
  test('is shared by all spinners, and runs only while something animates', () => {
    const { log } = onScreen();
    log.infoHandle('handle');
    expect(vi.getTimerCount()).toBe(0);
    const [first, second] = [log.spinner('a'), log.withField('k', 1).spinner('b')];
    expect(vi.getTimerCount()).toBe(1);
    first.success();
    second.pause();
    expect(vi.getTimerCount()).toBe(0);
  });

  test('writes once a frame, and only what changed', () => {
    const { log, screen } = onScreen({ color: true, rows: 24 });
    times(20, (n) => log.spinner(`spinner number ${n}`));
    screen.writes = [];
    tick(10);
    expect(screen.writes).toHaveLength(10);
    expect(screen.writes.join('')).not.toContain('number');
  });

  test('draws the last of many updates', () => {
    const { log, screen } = onScreen();
    const spinner = log.spinner('start');
    times(10_000, (n) => spinner.updateMessage(`item ${n}`));
    expect(screen.writes.length).toBeLessThan(20);
    tick();
    expect(screen.all).toEqual(['⠙ item 10000']);
  });
});

test('bullets-log/spinners has the collection and its helpers', () => {
  expect([0, 129, 130, 520, -1, Number.NaN].map((ms) => frameAt(spinners.line, ms)).join('')).toBe('--\\---');
  expect(reverse({ frames: ['a', 'b'], interval: 5 })).toEqual({ frames: ['b', 'a'], interval: 5 });
  const { log, screen } = onScreen({ rows: 200 });
  for (const animation of Object.values(spinners)) log.spinner('|', { animation });
  tick(7);
  expect(screen.all.filter((row) => row.endsWith(' |'))).toHaveLength(Object.keys(spinners).length);
});

test('a snapshot has the changes to a paused spinner, which the screen does not show yet', () => {
  const { log, screen } = onScreen();
  const spinner = log.spinner('before').pause().updateMessage('after');
  log.info('line');
  expect(log.snapshot()).toMatchObject([{ message: 'after', paused: true }]);
  expect(screen.text).toContain('before');
  spinner.stop();
});

test('a task holds no lines back for a grouped task around it that is hidden', async () => {
  const { log, screen } = onScreen({ level: 'warn' });
  const inner = () => {
    log.warn('early');
    return screen.text;
  };
  const outer = () => {
    log.setLevel('info');
    return log.task('inner', inner);
  };
  expect(await log.task('outer', outer, { grouped: true })).toContain('early');
});
