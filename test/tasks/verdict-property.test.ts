import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { onPipe, pass, sleep } from '../support/loggers';

const ms = fc.integer({ min: 1, max: 40 });
const sometimes = (arbitrary, odds = 2) =>
  fc.oneof({ arbitrary: fc.constant(undefined), weight: odds }, { arbitrary, weight: 1 });
const { list } = fc.letrec((tie) => ({
  list: fc.record({
    items: fc.array(tie('item'), { minLength: 1, maxLength: 4 }),
    concurrency: fc.integer({ min: 1, max: 3 }),
    keepGoing: sometimes(fc.constant(true), 4),
    abortAt: sometimes(fc.integer({ min: 1, max: 120 }), 3),
  }),
  item: fc.record({
    wait: ms,
    failingAttempts: fc.constantFrom(0, 0, 0, 1, 9),
    retries: fc.nat(1),
    timeout: sometimes(ms, 5),
    enabledAfter: sometimes(ms, 4),
    serverClosesIn: sometimes(ms),
    deferTakes: sometimes(ms),
    rollbackTakes: sometimes(ms),
    undoTakes: sometimes(ms, 1),
    inner: fc.oneof({ maxDepth: 2 }, fc.constant(undefined), fc.constant(undefined), tie('list')),
  }),
}));

/** Runs the tree, and gives what the outermost list did, the summary, and the rules that were broken. */
async function play(root) {
  vi.useRealTimers();
  vi.useFakeTimers({
    toFake: ['setTimeout', 'clearTimeout', 'setInterval', 'clearInterval', 'Date', 'performance'],
  });
  const { log, pipe } = onPipe();
  const faults = [];
  let count = 0;
  let owedDefers = 0;

  const runList = async (node, onDoom) => {
    const controller = new AbortController();
    const [finished, undone] = [[], []];
    // The test's own account of the moment from which the list is bound to reject.
    let isOver = false;
    const doom = () => {
      isOver ||= !node.keepGoing;
      onDoom();
    };
    if (node.abortAt) {
      setTimeout(() => {
        isOver = true;
        controller.abort(new Error('aborted'));
      }, node.abortAt);
    }

    const itemFor = (item) => {
      const title = `t${++count}`;
      const run = async (task) => {
        if (isOver) faults.push(`${title} started after its list had failed`);
        const failIfFinal = () => task.attempt > item.retries && !task.signal.aborted && doom();
        if (task.attempt > item.retries) task.signal.addEventListener('abort', doom);
        if (item.deferTakes) {
          owedDefers++;
          task.defer(() => sleep(item.deferTakes).then(() => owedDefers--));
        }
        const rollback = () => sleep(item.serverClosesIn);
        if (item.serverClosesIn) log.task('server', () => sleep(item.wait + 1), { rollback }).catch(() => {});
        if (item.inner) await runList(item.inner, failIfFinal);
        await sleep(item.wait);
        if (task.attempt > item.failingAttempts) return title;
        failIfFinal();
        throw new Error(`${title} failed`);
      };
      const undo = (result) => sleep(item.undoTakes).then(() => undone.push(result));
      return {
        title,
        run,
        retries: item.retries,
        retryDelay: 1,
        timeout: item.timeout,
        enabled: item.enabledAfter ? () => sleep(item.enabledAfter).then(() => true) : true,
        rollback: item.rollbackTakes && (() => sleep(item.rollbackTakes)),
        undo: item.undoTakes && undo,
      };
    };

    const items = node.items.map(itemFor);
    const unsubscribe = log.subscribe(({ type, outcome, message }) => {
      const hasUndo = items.some(({ title, undo }) => undo && title === message);
      if (type === 'end' && outcome === 'success' && hasUndo) finished.unshift(message);
    });
    let expected = [];
    try {
      const { concurrency, keepGoing } = node;
      await log.tasks(items, { concurrency, keepGoing, signal: controller.signal });
    } catch (error) {
      expected = finished;
      throw error;
    } finally {
      unsubscribe();
      if (`${undone}` !== `${expected}`) faults.push(`undone: ${undone}; expected: ${expected}`);
    }
  };

  let result;
  const end = (rejected) => () => {
    result = { rejected, owedDefers, summary: log.summary(), faults, text: pipe.text };
  };
  runList(root, () => {}).then(end(false), end(true));
  for (let seconds = 0; !result && seconds < 60; seconds++) await pass(1000);
  await pass(1000);
  return result;
}

test('in any tree of lists, nothing starts after a failure, what was done is undone, and the summary agrees', async () => {
  const property = fc.asyncProperty(list, async (root) => {
    const { rejected, owedDefers, summary, faults, text } = await play(root);
    expect([faults, owedDefers], text).toEqual([[], 0]);
    expect(summary.outcome !== 'succeeded', text).toBe(rejected);
    if (summary.outcome === 'failed') expect(summary.failures, text).not.toEqual([]);
    if (!rejected) expect([summary.failed, summary.failures, summary.notRun], text).toEqual([0, [], 0]);
  });
  await fc.assert(property, { seed: Number(process.env.SEED ?? 1), numRuns: Number(process.env.RUNS ?? 200) });
});
