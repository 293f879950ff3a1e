import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test, vi } from 'vitest';
import { dashboard } from '../../src/dashboard';
import { anyFrame, onPipe, onScreen, pass, sleep, tick, times } from '../support/loggers';
import { runPiped, scratch, until } from '../support/process';
import { failure, never, raise, settled, sh, WAIT_WHEN_READY } from '../support/tasks';

const item = (title, ms, more) => ({ title, run: () => sleep(ms).then(() => title), ...more });
const failing = (title, ms) => ({ title, run: () => sleep(ms).then(() => raise(new Error(`no ${title}`))) });
const results = (lines) => lines.filter((line) => !line.endsWith('…'));

test('runs a number at a time, shows those that wait, and resolves in the order of the list', async () => {
  const { log, screen } = onScreen({ color: true });
  const result = log.tasks([item('a', 300), item('b', 100), item('c', 100), item('d', 50)], { concurrency: 2 });
  expect([screen.all, screen.styled(2)]).toEqual([['⠋ a', '⠋ b', '◦ c', '◦ d'], '<dim>◦ c</>']);
  await pass(100);
  expect(anyFrame(screen.all)).toEqual(['@ a', '• b', '@ c', '◦ d']);
  expect(await settled(result, 200)).toEqual([...'abcd']);
  expect([screen.all, screen.fitToDieIn, vi.getTimerCount()]).toEqual([['• a', '• b', '• c', '• d'], true, 0]);
  expect(await log.tasks([])).toEqual([]);
});

test.each([
  [12, ['⠋ a', '  ⠋ a1', '  ◦ a2', '  ◦ a3', '⠋ b', '  ⠋ b1', '  ◦ b2', '  ◦ b3', '◦ c']],
  [7, ['⠋ a', '  ⠋ a1', '⠋ b', '  ⠋ b1', '◦ c', '… and 4 more']],
  [4, ['⠋ a', '… and 8 more']],
])('on %i rows, waiting items are shown under their own task, and are the first to be left out', (rows, lines) => {
  const { log, screen } = onScreen({ rows });
  const inner = (name) => ({ title: name, run: () => log.tasks(times(3, (n) => item(`${name}${n}`, 1000))) });
  log.tasks([inner('a'), inner('b'), inner('c')], { concurrency: 2 });
  tick();
  expect(anyFrame(screen.all)).toEqual(anyFrame(lines));
});

test("each item is shown under the list's task, and not under the item before it", async () => {
  const { log, screen } = onScreen();
  const list = (name) =>
    log.task(name, () =>
      log.tasks(
        times(3, (n) => item(`${name}${n}`, n)),
        { concurrency: 2 },
      ),
    );
  await settled(Promise.all([list('a'), list('b')]), 20);
  expect(screen.all).toEqual(['• a', '  • a1', '  • a2', '  • a3', '• b', '  • b1', '  • b2', '  • b3']);
});

test('skip is a boolean, a reason or a function, which is asked when its turn comes', async () => {
  const { log, pipe } = onPipe();
  let ready = false;
  const prepare = () => {
    ready = true;
  };
  const run = () => 'ran';
  const list = [
    { title: 'first', run: prepare, skip: false },
    ...[true, 'dry run', () => ready && 'not needed', async () => 'later', async () => ''].map((skip, n) => ({
      title: `s${n}`,
      run,
      skip,
    })),
  ];
  expect(await log.tasks(list)).toEqual([undefined, undefined, undefined, undefined, undefined, 'ran']);
  expect(pipe.lines.slice(2)).toEqual([
    ...['• s0 (skipped)', '• s1 (skipped: dry run)', '• s2 (skipped: not needed)'],
    ...['• s3…', '• s3 (skipped: later)', '• s4…', '• s4'],
  ]);
  expect(await failure(log.tasks([{ title: 'bad', run, skip: () => raise('a bug') }]))).toBe('a bug');
  expect(pipe.lines.at(-1)).toBe('✗ bad (error=a bug)');
});

describe('a failure', () => {
  test('cancels what runs, marks what waits, and is what the list rejects with', async () => {
    const { log, screen } = onScreen();
    const events = [];
    log.subscribe((event) => event.message === 'c' && events.push(event));
    const list = () => log.tasks([item('a', 100), failing('b', 10), item('c', 1)], { concurrency: 2 });
    expect((await settled(log.task('all', list), 20)).message).toBe('no b');
    expect(screen.all).toEqual(['✗ all', '  ⚠ a (cancelled)', '  ✗ b (error=no b)', '  • c (not run)']);
    expect(events).toMatchObject([{ type: 'end', outcome: 'skipped', waiting: true }]);
  });

  test('waits for the commands that it has cancelled', async () => {
    const { log, pipe } = onPipe();
    const cwd = scratch();
    const slow = { title: 'a', run: () => sh(log, `trap 'sleep 0.2; exit 1' TERM; ${WAIT_WHEN_READY}`, { cwd }) };
    const late = {
      title: 'b',
      run: () => until(() => existsSync(join(cwd, 'ready'))).then(() => raise(new Error('no b'))),
    };
    await failure(log.tasks([slow, late, item('c', 1)], { concurrency: 2 }));
    expect(results(pipe.lines)).toEqual([
      '✗ b (error=no b)',
      '  ⚠ [a] run (cancelled)',
      '⚠ a (cancelled)',
      '• c (not run)',
    ]);
  });

  test('with keepGoing lets all run, and each reason is given once', async () => {
    const { log, screen } = onScreen();
    const list = () =>
      log.tasks([failing('a', 20), failing('b', 10), item('c', 1)], { concurrency: 2, keepGoing: true });
    const error = await settled(log.task('all', list), 30);
    expect([error.name, error.errors.map(({ message }) => message)]).toEqual(['AggregateError', ['no a', 'no b']]);
    expect(screen.all).toEqual([
      '✗ all (error=2 of 3 tasks failed)',
      '  ✗ a (error=no a)',
      '  ✗ b (error=no b)',
      '  • c',
    ]);
  });
});

test('an abort, or a timeout around it, ends it even with keepGoing', async () => {
  const { log, screen } = onScreen({ columns: 90 });
  const controller = new AbortController();
  const list = (options) => log.tasks([{ title: 'a', run: never }, item('b', 1)], { keepGoing: true, ...options });
  const aborted = list({ signal: controller.signal });
  controller.abort('enough');
  expect([await settled(aborted), await settled(list({ signal: controller.signal }))]).toEqual([
    'enough',
    'enough',
  ]);
  await settled(
    log.task('all', () => list(), { timeout: 10 }),
    10,
  );
  expect(screen.all).toEqual([
    ...['⚠ a (cancelled: enough)', '• b (not run)', '• a (not run)', '• b (not run)'],
    ...['✗ all (error="all" timed out after 10 ms while running "a")', '  ⚠ a (cancelled)', '  • b (not run)'],
  ]);
});

test('an item that aborts the list as it starts is cancelled too', async () => {
  const { log } = onScreen();
  const controller = new AbortController();
  const run = () => [controller.abort('enough'), never()][1];
  expect(await settled(log.tasks([{ title: 'a', run }], { signal: controller.signal }))).toBe('enough');
});

test('an exit marks the waiting items as not run', async () => {
  const { stderr } = await runPiped(
    `await log.task('all', () => log.tasks([{ title: 'a', run: () => process.exit(1) }, { title: 'b', run() {} }]));`,
  );
  expect(stderr).toBe('• all…\n  • a…\n  ✗ a (unfinished)\n  • b (not run)\n✗ all (unfinished)\n');
});

test.each([{}, { renderer: 'plain' }])('10,000 items are each printed once, with %j', async (options) => {
  const { log, screen } = onScreen(options);
  await log.tasks(
    times(10_000, (n) => ({ title: `${n}`, run() {} })),
    { concurrency: 4 },
  );
  expect(results(screen.all)).toEqual(times(10_000, (n) => `• ${n}`));
});

test('below the level, waiting items are not shown', () => {
  const { log, screen } = onScreen({ level: 'warn' });
  log.tasks([item('a', 1), item('b', 1)]);
  expect(screen.all).toEqual([]);
});

test('the dashboard shows and counts what waits', async () => {
  const { log, screen } = onScreen({ renderer: dashboard({ messages: 0 }) });
  const result = log.tasks([item('a', 100), item('b', 100)]);
  await pass(80);
  expect(anyFrame(screen.visible).slice(0, 3)).toEqual(['1 running, 1 waiting, 0 done', '@ a', '◦ b']);
  await settled(result, 300);
  expect(screen.all).toEqual(['• a', '• b']);
});

test.each([
  [[{ title: 'a' }], {}, 'run of item 0'],
  [[{ run() {} }], {}, 'title of item 0'],
  [[item('a', 1), item('b', 1, { retries: -1 })], {}, 'retries'],
  [[], { concurrency: 0 }, 'concurrency'],
  ['list', {}, 'an array'],
])('%j with %j throws before anything runs', (list, options, message) => {
  const { log, pipe } = onPipe();
  expect(() => log.tasks(list, options)).toThrow(message);
  expect(pipe.text).toBe('');
});
