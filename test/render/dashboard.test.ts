import { describe, expect, test, vi } from 'vitest';
import { dashboard } from '../../src/dashboard';
import { anyFrame, onPipe, onScreen, pass, sleep, tick, times } from '../support/loggers';
import { DIST, runInPty, until } from '../support/process';

describe('on an emulated screen', () => {
  test('shows the tree and the messages, follows a resize, and prints the log on leaving', async () => {
    const { log, screen } = onScreen({
      columns: 56,
      rows: 10,
      progressBarWidth: 5,
      renderer: dashboard({ title: 'deploy' }),
    });
    log.info('before');
    const done = log.task('region', async () => {
      log.spinner('check').error();
      using _ = log.progress('push', { total: 100 }).advance(40);
      log.warn('slow');
      screen.write('foreign\n');
      await sleep(2000);
    });
    await pass(1040);
    expect([screen.buffer.type, ...anyFrame(screen.visible)]).toEqual([
      'alternate',
      'deploy  2 running, 0 done, 1 failed',
      '@ region',
      '  ✗ check',
      '  @ push ━━─── 40%  40/100   36/s ETA 2s',
      '',
      '',
      '── messages '.padEnd(56, '─'),
      '⚠ [region] slow',
      'foreign',
      '↑↓ j/k scroll  q leave',
    ]);
    screen.resize(20, 4);
    expect(anyFrame(screen.visible)).toEqual([
      'deploy  2 running, …',
      '  ✗ check',
      '  @ push ━━─── 40%',
      '↑↓ j/k scroll  q le…',
    ]);
    await pass(1100);
    await done;
    expect(screen.all).toEqual(['• before', 'foreign', '• region', '  ✗ check', '  ⚠ slow']);
    expect([screen.fitToDieIn, vi.getTimerCount(), Object.hasOwn(screen, 'write')]).toEqual([true, 0, false]);
  });

  test('leaves the screen during suspend, and comes back', () => {
    const { log, screen } = onScreen({ renderer: dashboard() });
    const spinner = log.spinner('work');
    expect(log.suspend(() => screen.fitToDieIn)).toBe(true);
    tick();
    expect(screen.buffer.type).toBe('alternate');
    spinner.success();
    tick();
    expect(screen.all).toEqual(['• work']);
  });

  test('loses no line of a log that is too long to keep', () => {
    const { log, screen } = onScreen({ columns: 200, renderer: dashboard() });
    const spinner = log.spinner('work');
    const lines = times(8000, (n) => `${n} ${'x'.repeat(150)}`);
    for (const line of lines) log.info(line);
    expect(screen.terminal.buffer.normal.length).toBeGreaterThan(5000);
    spinner.stop();
    tick();
    expect(screen.all).toEqual(lines.map((line) => `• ${line}`));
  });

  test('without an alternate screen, it neither erases the history nor leaves its own rows in the log', () => {
    vi.stubEnv('STY', '1.pts');
    const { log, screen } = onScreen({ renderer: dashboard() });
    for (const final of 'hl')
      screen.terminal.parser.registerCsiHandler({ prefix: '?', final }, ([mode]) => mode === 1049);
    screen.write('history\n');
    const spinner = log.spinner('some work');
    tick();
    spinner.success('done');
    tick();
    expect([screen.all.filter(Boolean), screen.fitToDieIn]).toEqual([['history', '• done'], true]);
  });

  test('without a terminal it falls back to plain', () => {
    const { log, pipe } = onPipe({ renderer: dashboard() });
    log.spinner('work').success();
    expect(pipe.text).toBe('• work…\n• work\n');
  });
});

describe('in a pty', () => {
  async function opened(ending = '') {
    const run = runInPty(`
      import { dashboard } from '${DIST}/dashboard.js';
      const own = new Logger({ renderer: dashboard({ messages: 0 }), color: false });
      const spinners = Array.from({ length: 20 }, (_, n) => own.spinner('job ' + (n + 1)));
      own.info('line');
      await release();
      ${ending}
      for (const spinner of spinners) spinner.stop();
      console.log('raw:', process.stdin.isRaw);`);
    await run.sees('1-10 of 20');
    return run;
  }

  test('arrows and j/k scroll, and q leaves for the ordinary display', async () => {
    const run = await opened();
    run.type('jj\x1b[B\x1b[Bk\x1b[A');
    await run.sees('3-12 of 20');
    run.type('j'.repeat(30));
    await run.sees('11-20 of 20');
    run.type('q');
    await run.sees('and 10 more');
    expect([run.screen.buffer.type, ...anyFrame(run.screen.all.slice(0, 2))]).toEqual([
      'normal',
      '• line',
      '@ job 1',
    ]);
    run.release();
    await run.exit;
    expect([run.screen.all, run.screen.fitToDieIn]).toEqual([['• line', 'raw: false'], true]);
  });

  test.each([
    ['Ctrl-C', (run) => run.type('\x03'), 2],
    ['SIGTERM', (run) => run.kill('SIGTERM'), 15],
  ])('%s interrupts, with the terminal restored and the log printed', async (_name, interrupt, signal) => {
    const run = await opened();
    interrupt(run);
    expect([(await run.exit).signal, run.screen.all, run.screen.fitToDieIn]).toEqual([signal, ['• line'], true]);
  });

  test('it ends with the program, and leaves the stack of an uncaught error whole', async () => {
    const run = await opened(`throw new Error('boom');`);
    run.release();
    await run.exit;
    await until(() => run.screen.buffer.type === 'normal');
    expect(run.screen.text).toMatch(/^• line\n(✗ job \d+ \(unfinished\)\n){20}.*Error: boom\n {4}at /s);
  });
});
