import { setTimeout as wait } from 'node:timers/promises';
import { describe, expect, test, vi } from 'vitest';
import { onScreen, pass, sleep } from '../support/loggers';
import { runPiped } from '../support/process';
import { failure, never, raise, settled, slowToEnd } from '../support/tasks';

const failAt = (ms) => () => sleep(ms).then(() => raise('test failed'));

describe('a list starts no item while a failure may be final', () => {
  /** `build` ends at 400 ms, which frees a place for `publish`. */
  function release(log, test, options) {
    const publish = vi.fn(() => Date.now() - startedAt);
    const startedAt = Date.now();
    const items = [
      { title: 'test', ...test },
      { title: 'build', run: () => sleep(400) },
      { title: 'publish', run: publish },
    ];
    return { publish, result: settled(log.tasks(items, { concurrency: 2, ...options }), 3000) };
  }
  const besideServer = (log) => Promise.all([slowToEnd(log, 800), failAt(100)()]);
  const innerList = (log, second, options) =>
    log.tasks(
      [
        { title: 'unit', run: failAt(100) },
        { title: 'second', run: second },
      ],
      { concurrency: 2, ...options },
    );

  test.each([
    ['beside a server that is slow to close', (log) => ({ run: () => besideServer(log) })],
    ['in a subtask', (log) => ({ run: () => log.task('a', () => log.task('b', () => besideServer(log))) })],
    ['in an inner list', (log) => ({ run: () => innerList(log, () => slowToEnd(log, 800)) })],
    [
      'in an inner list that keeps going',
      (log) => ({ run: () => innerList(log, () => sleep(900), { keepGoing: true }) }),
    ],
    [
      'in a subtask that rolls back',
      (log) => ({ run: () => log.task('a', failAt(100), { rollback: () => sleep(800) }) }),
    ],
    ['that retryIf is asked about', () => ({ run: failAt(100), retries: 1, retryIf: () => sleep(800) })],
    ['by a timeout', (log) => ({ run: () => slowToEnd(log, 800), timeout: 100 })],
  ])('%s', async (_name, itemFor) => {
    const { log, screen } = onScreen({ columns: 200, rows: 30 });
    const { publish, result } = release(log, itemFor(log));
    await result;
    expect([publish.mock.calls, screen.all.at(-1)]).toEqual([[], '• publish (not run)']);
  });

  test('and goes on once the retry is certain, without waiting for its delay', async () => {
    const { log } = onScreen();
    const run = (task) => task.attempt > 1 || besideServer(log);
    expect((await release(log, { run, retries: 1, retryDelay: 1000 }).result)[2]).toBe(900);
  });

  test('and goes on once the failure has been caught', async () => {
    const { log } = onScreen();
    const run = () => log.task('optional', () => besideServer(log)).catch(() => sleep(1000));
    expect((await release(log, { run }).result)[2]).toBe(900);
  });

  test('but not for a failure that an item has left behind when it succeeded', async () => {
    const { log } = onScreen();
    const controller = new AbortController();
    const run = async () => {
      log.task('server', never, { signal: controller.signal, rollback: () => sleep(5000) }).catch(() => {});
      await sleep(100);
      controller.abort();
    };
    const { publish, result } = release(log, { run });
    await pass(500);
    expect(publish).toHaveReturnedWith(100);
    await result;
  });

  test('unless it keeps going', async () => {
    const { log } = onScreen();
    const { publish, result } = release(log, { run: () => besideServer(log) }, { keepGoing: true });
    await result;
    expect(publish).toHaveReturnedWith(400);
  });

  test.each([
    ['skip', () => sleep(400)],
    ['enabled', () => sleep(400).then(() => true)],
  ])('not even one whose %s was being asked', async (name, ask) => {
    const { log } = onScreen();
    const publish = vi.fn();
    const items = [
      { title: 'test', run: () => besideServer(log) },
      { title: 'publish', run: publish, [name]: ask },
    ];
    expect([await settled(log.tasks(items, { concurrency: 2 }), 1000), publish.mock.calls]).toEqual([
      'test failed',
      [],
    ]);
  });
});

describe('once a rollback has begun', () => {
  test.each([
    ['while it runs', 150],
    ['after it', 500],
  ])('what the function starts %s is refused', async (_name, ms) => {
    const { log, screen } = onScreen({ columns: 90 });
    const publish = vi.fn();
    let late;
    const work = () => sleep(ms).then(() => (late = log.task('publish', publish)));
    const rollback = () => log.task('untag', () => sleep(200));
    const error = await settled(log.task('release', work, { timeout: 100, rollback }), 1000);
    expect([publish.mock.calls, (await failure(late)).name, error.name]).toEqual([
      [],
      expect.stringMatching(/Abort|Timeout/),
      'TaskTimeoutError',
    ]);
    expect(screen.text).toMatch(/• untag\n *⚠ publish \(cancelled\)$/);
  });

  test.each([`log.exec('true')`, `log.tasks([{ command: 'true' }])`])(
    '%s is no unhandled rejection if nobody awaits it',
    async (call) => {
      const { code } = await runPiped(`
      const work = async () => { await over; ${call}; };
      const over = log.task('release', () => sleep(1).then(work), { timeout: 10, rollback() {} }).catch(() => {});`);
      expect(code).toBe(0);
    },
  );
});

test('without a rollback, a finally may still start work long after a timeout', async () => {
  const { log } = onScreen();
  const cleanUp = vi.fn();
  await settled(
    log.task('a', () => sleep(500).finally(() => log.task('clean-up', cleanUp)), { timeout: 10 }),
    500,
  );
  expect(cleanUp).toHaveBeenCalledOnce();
});

test('a finally after a timeout in a plain wait is awaited, and comes before the rollback', async () => {
  const { log } = onScreen();
  const journal = [];
  const cleanUp = () => log.task('clean-up', () => sleep(100).then(() => journal.push('clean')));
  const work = ({ signal }) => wait(60_000, undefined, { signal }).finally(cleanUp);
  await settled(log.task('a', work, { timeout: 10, rollback: () => journal.push('rollback') }), 200);
  expect(journal).toEqual(['clean', 'rollback']);
});

test.each([
  ['goes on', {}, 'done'],
  ['is cancelled before a rollback', { rollback() {} }, 'TaskTimeoutError'],
])('a finally after a plain wait that outlasts the limit on clean-up %s', async (_name, options, expected) => {
  const { log } = onScreen();
  let cleanUp;
  const work = ({ signal }) =>
    wait(600_000, undefined, { signal }).finally(() => {
      cleanUp = log
        .task('clean-up', () => sleep(100_000))
        .then(
          () => 'done',
          ({ name }) => name,
        );
    });
  const result = log.task('a', work, { timeout: 10, ...options });
  expect((await settled(result, 31_000)).name).toBe('TaskTimeoutError');
  expect(await settled(cleanUp, 100_000)).toBe(expected);
});

test('without a rollback, a task does not wait for what its function has started while retryIf was asked', async () => {
  const { log } = onScreen();
  const late = vi.fn();
  const work = () => sleep(20).then(() => log.task('late', () => sleep(60_000).then(late)));
  const result = log.task('a', work, { timeout: 10, retries: 1, retryIf: () => sleep(50) });
  expect((await settled(result, 100)).name).toBe('TaskTimeoutError');
  await pass(60_000);
  expect(late).toHaveBeenCalledOnce();
});

test('two items that time out together both finish their clean-up', async () => {
  const { log } = onScreen();
  const cleaned = [];
  const item = (title, ms) => ({
    title,
    timeout: 100,
    run: () =>
      log.task('work', never).finally(() => log.task('clean-up', () => sleep(ms)).then(() => cleaned.push(title))),
  });
  const result = failure(log.task('all', () => log.tasks([item('a', 50), item('b', 300)], { concurrency: 2 })));
  await pass(500);
  expect([(await result).message, cleaned]).toEqual([expect.stringContaining('"a" timed out'), ['a', 'b']]);
});

test('the time that an async skip takes counts toward the timeout', async () => {
  const { log } = onScreen();
  const item = { title: 'a', skip: () => sleep(60), run: () => sleep(60), timeout: 100 };
  expect((await settled(log.tasks([item]), 200)).name).toBe('TaskTimeoutError');
});

test('with interruptSignal(), the wait behind other synchronous tasks does not count toward the timeout', async () => {
  const { stdout } = await runPiped(`
    const items = [1, 2, 3, 4, 5, 6].map((n) => ({ title: 'n' + n, timeout: 50, run: () => (busy(30), n) }));
    console.log(String(await log.tasks(items, { concurrency: 6, signal: bullets.interruptSignal() }).catch(String)));`);
  expect(stdout).toBe('1,2,3,4,5,6\n');
});
