import { describe, expect, test, vi } from 'vitest';
import { dashboard } from '../../src/dashboard';
import { anyFrame, onPipe, onScreen, pass, sleep, times } from '../support/loggers';
import { DIST, runInPty, runPiped, until } from '../support/process';
import { failure, never, raise, settled, sh } from '../support/tasks';

const SERVICES = ['api', 'worker', 'web', 'cron'];

function deploy(log, options) {
  const region = (n) => async () => {
    await Promise.all(SERVICES.map((name, index) => log.task(name, () => sleep(90 * ((n * 3 + index) % 5)))));
    log.info('switched');
    await sleep(500 + 400 * n);
  };
  return log.tasks(
    times(6, (n) => ({ title: `region ${n}`, run: region(n) })),
    { concurrency: 6, ...options },
  );
}
const TREE = times(6, (n) => [`• region ${n}`, ...[...SERVICES, 'switched'].map((name) => `  • ${name}`)]).flat();

describe('grouped', () => {
  test.each([{ rows: 3 }, { rows: 12 }, { rows: 30 }, { rows: 100 }, { renderer: 'plain' }, { ci: 'github' }])(
    'leaves the tidy tree with %j',
    async (options) => {
      const { log, screen } = onScreen(options);
      await settled(deploy(log, { grouped: true }), 4000);
      expect(screen.all).toEqual(TREE);
    },
  );

  test("is how the dashboard's log is printed", async () => {
    const { log, screen } = onScreen({ renderer: dashboard() });
    await settled(deploy(log), 4000);
    expect(screen.all).toEqual(TREE);
  });

  test('shows what runs, holds back what has finished, and delays no event', async () => {
    const { log, screen } = onScreen();
    const events = [];
    log.subscribe(({ type, message }) => events.push(`${type} ${message}`));
    let handle;
    const work = async () => {
      log.spinner('gone').stop();
      handle = log.infoHandle('handle').progress(1, 1);
      await log.task('tidy', () => [log.info('hidden'), log.warn('kept')], { collapse: true });
      handle.progress(0, 1);
      await log.task('slow', () => sleep(100));
      handle.success();
      raise(new Error('no'));
    };
    const result = failure(log.task('group', work, { grouped: true }));
    await pass(80);
    expect(anyFrame(screen.all)).toEqual(['@ group', '  • handle [>                   ] 0%', '  @ slow']);
    expect(events).toContain('end tidy');
    await settled(result, 20);
    handle.warning('again');
    expect(screen.all).toEqual([
      '✗ group (error=no)',
      '  • handle',
      '  • tidy',
      '    ⚠ kept',
      '  • slow',
      '  ⚠ again',
    ]);
  });

  test('prints its block at an exit', async () => {
    const { stderr } = await runPiped(
      `await log.task('group', async () => { log.info('line'); await log.task('inner', () => process.exit(1)); }, { grouped: true });`,
    );
    expect(stderr).toBe('✗ group (unfinished)\n  • line\n  ✗ inner (unfinished)\n');
  });

  test.each([
    ['Ctrl-C', '\x03'],
    ['q', 'q'],
  ])('behind the dashboard is printed at %s', async (_name, key) => {
    const run = runInPty(`import { dashboard } from '${DIST}/dashboard.js';
      const own = new Logger({ renderer: dashboard() });
      stayAlive(); own.task('task', async () => { own.info('early'); await release(); });`);
    await run.sees('early');
    run.type(key);
    await until(() => run.screen.buffer.type === 'normal' && run.screen.text.includes('early'));
    expect(run.screen.all.slice(0, 2)).toEqual(['• task…', '  • [task] early']);
  });

  test('hides a secret that is learned while its lines wait', async () => {
    const { log, pipe } = onPipe();
    await log.task('group', () => [log.info('key late'), log.redact('late')], { grouped: true });
    expect(pipe.lines).toEqual(['• group', '  • key ***']);
  });

  test('loses nothing of more lines than it holds, or if its row is stopped', async () => {
    const { log, pipe } = onPipe();
    await log.task('a', () => times(20_005, (n) => log.info(`${n}`)), { grouped: true });
    expect(pipe.lines).toEqual([
      ...times(20_001, (n) => `  • [a] ${n}`),
      '• a',
      ...times(4, (n) => `  • ${20_001 + n}`),
    ]);
    await log.task('b', (task) => [log.info('line'), task.stop()], { grouped: true });
    expect(pipe.lines.at(-1)).toBe('  • [b] line');
  });

  test("in a pipe says after 10 s that it runs, and after 30 s of silence shows a hung command's last lines", async () => {
    vi.useFakeTimers({ toFake: ['setInterval', 'clearInterval', 'performance'] });
    const { log, pipe } = onPipe();
    const controller = new AbortController();
    const result = failure(
      log.task('group', () => sh(log, 'echo stuck; sleep 60'), { grouped: true, signal: controller.signal }),
    );
    await until(() => log.snapshot()[0].children[0].detail);
    vi.advanceTimersByTime(41_000);
    controller.abort();
    await result;
    expect(pipe.lines.map((line) => line.replace(/\d\ds/g, 'Ns'))).toEqual([
      ...['• group…', '• still running: group (Ns), run (Ns)', '  │ [run] stuck'],
      ...['⚠ group (cancelled, duration=Ns)', '  ⚠ run (cancelled, duration=Ns)', '    │ stuck'],
    ]);
  });

  test('keeps the folds and annotations of a CI service', async () => {
    const { log, pipe } = onPipe({ ci: 'github', color: false });
    await failure(
      log.task('group', () => sh(log, 'echo a').then(() => log.task('b', () => raise('no'))), { grouped: true }),
    );
    expect(pipe.lines).toEqual([
      '✗ group',
      '::group::run',
      'a',
      '::endgroup::',
      '  • run',
      '::error::[group] b (error=no)',
    ]);
  });
});

describe('transient', () => {
  test.each(['live', 'plain'])('leaves no line of a success with %s, and all of a failure', async (renderer) => {
    const { log, screen } = onScreen({ renderer });
    const probe = log.task('probe', () => log.task('inner', () => sleep(10)), { transient: true });
    expect(screen.all).toEqual(renderer === 'live' ? ['⠋ probe', '⠋ inner'] : []);
    await settled(probe, 10);
    await settled(log.task('bad', () => [log.warn('careful'), raise(new Error('no'))], { transient: true }));
    expect(screen.all.toSorted()).toEqual(['⚠ [bad] careful', '✗ bad (error=no)']);
  });

  test('is in the JSON stream, and vanishes where that is shown', async () => {
    const { log, pipe } = onPipe({ renderer: 'json' });
    await log.task('probe', () => {}, { transient: true });
    expect(JSON.parse(pipe.lines[1])).toMatchObject({ type: 'end', outcome: 'success', transient: true });
    const viewer = onPipe();
    await viewer.log.attach(ReadableStream.from([pipe.text]));
    expect(viewer.pipe.text).toBe('');
  });
});

describe('notes and failed attempts', () => {
  const work = (task) =>
    [task.withField('port', 1).note('resolved', { host: 'eu' }), task.attempt > 1 ? never() : raise('no')][1];
  const NOTES = [
    { attempt: 1, message: 'resolved', fields: { host: 'eu' } },
    { attempt: 1, message: 'failed', fields: { error: 'no' } },
    { attempt: 2, message: 'resolved', fields: { host: 'eu' } },
  ];

  test('are events, are in the snapshot, and survive an attach', async () => {
    const [source, viewer] = [onPipe({ renderer: 'json' }), onPipe()];
    source.log.task('t', work, { retries: 1 });
    await sleep(20);
    const events = source.pipe.lines.map(JSON.parse).filter(({ note }) => note);
    expect(events.map(({ type, note }) => [type, note])).toEqual(NOTES.map((note) => ['update', note]));
    viewer.log.attach(new ReadableStream({ start: (controller) => controller.enqueue(source.pipe.text) }));
    await sleep(20);
    expect([source.log.snapshot()[0].notes, viewer.log.snapshot()[0].notes]).toEqual([NOTES, NOTES]);
  });

  test('are printed as they happen at debug level', async () => {
    const { log, screen } = onScreen({ level: 'debug' });
    log.task('t', work, { retries: 1, retryDelay: 1 });
    await pass(5);
    expect(screen.all.slice(1)).toEqual([
      '  • resolved (host=eu)',
      '  • attempt 1 failed (error=no)',
      '  • resolved (host=eu)',
    ]);
  });
});
