import { describe, expect, test, vi } from 'vitest';
import { onPipe, onScreen, pass, sleep } from '../support/loggers';
import { failure, never, raise, settled } from '../support/tasks';

const done = (title, undo, more) => ({ title, run: () => `${title}!`, undo, ...more });
const failing = { title: 'publishing', run: () => raise('refused') };

test('undos run one at a time, last finished first, after the rollbacks and before the rejection', async () => {
  const { log, screen } = onScreen({ rows: 20 });
  const journal = [];
  const note = async (word) => {
    journal.push(word);
    await sleep(10);
    journal.push('end');
  };
  const items = [
    { title: 'slow', run: () => sleep(20).then(() => 'slow!'), undo: note },
    done('quick', note),
    { ...failing, run: () => sleep(50).then(failing.run), rollback: () => note('rollback') },
    { title: 'waiting', run: never, undo: note },
    done('announcing', note),
  ];
  const result = failure(log.tasks(items, { concurrency: 2 })).then((error) => journal.push(error));
  await settled(result, 200);
  expect(journal).toEqual(['rollback', 'end', 'slow!', 'end', 'quick!', 'end', 'refused']);
  expect(screen.all.slice(-3)).toEqual(['• announcing (not run)', '• undoing slow', '• undoing quick']);
});

test('an abort between two items undoes the first, and does not cancel the undo', async () => {
  const { log, screen } = onScreen();
  const controller = new AbortController();
  const items = [
    done('tagging', () => log.task('git tag -d', () => sleep(100))),
    { ...failing, enabled: () => controller.abort('enough') ?? never() },
  ];
  expect(await settled(log.tasks(items, { signal: controller.signal }), 100)).toBe('enough');
  expect([screen.all, log.summary().outcome]).toEqual([
    ['• tagging', '• undoing tagging', '  • git tag -d'],
    'cancelled',
  ]);
});

test('the task around the list waits for the undos, beyond its timeout and the limit on clean-up', async () => {
  const { log, screen } = onScreen({ durations: false });
  const controller = new AbortController();
  const list = () => log.tasks([done('tagging', () => sleep(60_000)), { title: 'publishing', run: never }]);
  const options = { signal: controller.signal, timeout: 100, rollback() {} };
  const result = failure(log.task('release', list, options));
  await pass(10);
  controller.abort('enough');
  await settled(result, 60_000);
  expect(screen.all).toEqual([
    '⚠ release (cancelled: enough)',
    '  • tagging',
    '  ⚠ publishing (cancelled)',
    '  • undoing tagging',
    '  • rolling back',
  ]);
});

test('an undo that throws is shown and counted, the others run, and the list rejects with its own error', async () => {
  const { log, screen } = onScreen();
  expect(await settled(log.tasks([done('a', () => {}), done('b', () => raise('no tag')), failing]))).toBe(
    'refused',
  );
  expect(screen.all.slice(3)).toEqual(['✗ undoing b (error=no tag)', '• undoing a']);
  expect(log.summary()).toMatchObject({ failed: 2, failures: [{ error: 'refused' }, { path: ['undoing b'] }] });
});

test('with keepGoing, all items run and then all that succeeded are undone', async () => {
  const undo = vi.fn();
  const error = await failure(onPipe().log.tasks([done('a', undo), failing, done('b', undo)], { keepGoing: true }));
  expect([error.name, undo.mock.calls]).toEqual(['AggregateError', [['b!'], ['a!']]]);
});

test("a command's undo gets its result, and is called as a method of the item", async () => {
  const { log, pipe } = onPipe();
  const item = { command: 'echo', args: ['v1'], undo: vi.fn() };
  await failure(log.tasks([item, failing], { grouped: true }));
  expect([item.undo.mock.calls, item.undo.mock.contexts]).toMatchObject([[[{ stdout: 'v1\n' }]], [item]]);
  expect(pipe.lines.at(-1)).toBe('• undoing echo v1');
});

test.each([
  ['is skipped', { skip: true }],
  ['is skipped by an async function', { skip: async () => true }],
  ['skips itself', { run: (task) => task.skip() }],
  ['calls task.fail()', { run: (task) => task.fail() }],
  ['is left out', { enabled: false }],
  ['throws', { run: () => raise('no') }],
])('an item that %s is not undone', async (_name, more) => {
  const undo = vi.fn();
  await failure(onPipe().log.tasks([done('a', undo, more), failing]));
  expect(undo).not.toHaveBeenCalled();
});

test('a list that has succeeded is never undone', async () => {
  const { log } = onPipe();
  const undo = vi.fn();
  await failure(log.tasks([{ title: 'inner', run: () => log.tasks([done('a', undo)]) }, failing]));
  expect(undo).not.toHaveBeenCalled();
});

test('a function that has timed out cannot publish after the undo', async () => {
  const { log } = onScreen();
  const publish = vi.fn();
  const late = { title: 'publishing', timeout: 10, run: () => sleep(100).then(() => log.task('npm', publish)) };
  await settled(log.tasks([done('tagging', () => {}), late]), 200);
  expect(publish).not.toHaveBeenCalled();
});

test.each(['list', 'item'])(
  "an item whose work is done is undone if the %s's signal aborts during its deferred clean-up",
  async (owner) => {
    const { log } = onScreen();
    const controller = new AbortController();
    const { list, item } = { [owner]: { signal: controller.signal } };
    const [undo, publish] = [vi.fn(), vi.fn()];
    const run = (task) => task.defer(() => sleep(10).then(() => controller.abort('enough')));
    const items = [
      { title: 'a', run, undo, ...item },
      { title: 'b', run: publish },
    ];
    expect(await settled(log.tasks(items, list), 10)).toBe('enough');
    expect([undo.mock.calls.length, publish.mock.calls.length]).toEqual([1, 0]);
  },
);

test.each([
  ['git tag -d', ['⚠ the option "undo" takes a function, and anything else is ignored']],
  [false, []],
])('an undo of %j is ignored', async (undo, warnings) => {
  const { log, screen } = onScreen({ columns: 90 });
  expect(await settled(log.tasks([done('a', undo), failing]))).toBe('refused');
  expect(screen.all).toEqual([...warnings, '• a', '✗ publishing (error=refused)']);
});

describe('rollbacks and undos are not hidden', () => {
  const list = (log) => log.tasks([done('tagging', () => {}), { ...failing, rollback() {} }]);

  test.each([
    ['by maxDepth', { maxDepth: 0 }, {}],
    ['by a transient task', {}, { transient: true }],
    ['by collapse', {}, { collapse: true }],
  ])('%s', async (_name, loggerOptions, taskOptions) => {
    const { log, screen } = onScreen(loggerOptions);
    await settled(log.task('release', () => list(log).catch(() => {}), taskOptions));
    expect(screen.text).toMatch(/rolling back\n.*undoing tagging$/s);
  });

  test('by the maxDepth of a logger that shows them from events', async () => {
    const source = onPipe({ renderer: 'json' });
    await failure(source.log.task('publishing', failing.run, { rollback() {} }));
    const { log, pipe } = onPipe({ maxDepth: 0 });
    await log.attach(ReadableStream.from([source.pipe.text]));
    expect(pipe.lines).toContain('  • rolling back');
  });
});
