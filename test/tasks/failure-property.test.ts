import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { onScreen, pass, sleep } from '../support/loggers';

const ms = fc.integer({ min: 0, max: 40 });
const sometimes = (arbitrary) => fc.option(arbitrary, { nil: undefined, freq: 2 });
const { tree } = fc.letrec((tie) => ({
  tree: fc.record({
    wait: ms,
    throws: fc.boolean(),
    leavesSpinner: fc.boolean(),
    concurrent: fc.boolean(),
    timeout: sometimes(ms),
    abortAt: sometimes(ms),
    retries: fc.nat(1),
    children: fc.oneof({ maxDepth: 3 }, fc.constant([]), fc.array(tie('tree'), { minLength: 1, maxLength: 3 })),
  }),
}));

const flatten = (rows) => rows.flatMap((row) => [row.message, ...flatten(row.children)]);

/** Runs the tree. A name begins with the name of its task, and every error has a text of its own. */
function play(log, root) {
  const [causes, survivors] = [[], []];
  let count = 0;
  const run = (node, outer) => {
    const name = `${outer}t${++count}.`;
    const controller = new AbortController();
    if (node.abortAt !== undefined) setTimeout(() => controller.abort(new Error(`<${++count}>`)), node.abortAt);
    const inside = () => flatten(log.snapshot()).filter((each) => each !== name && each.startsWith(name));
    const work = async (task) => {
      survivors.push(...inside());
      const spinner = log.spinner(`${name}s`);
      const waiting = sleep(node.wait);
      if (node.concurrent)
        await Promise.race([Promise.all(node.children.map((child) => run(child, name))), waiting]);
      else for (const child of node.children) await run(child, name);
      await waiting;
      if (!node.leavesSpinner) spinner.success();
      if (!node.throws) return;
      const error = new Error(`<${++count}>`);
      if (!task.signal.aborted) causes.push(error.message);
      throw error;
    };
    const options = { timeout: node.timeout, retries: node.retries, retryDelay: 1, signal: controller.signal };
    return log.task(name, work, options).catch((error) => {
      survivors.push(...inside());
      throw error;
    });
  };
  return { result: run(root, '').catch((error) => error), causes, survivors };
}

test('in any tree of tasks, nothing outlives a failure around it, and each root cause is given once', async () => {
  const property = fc.asyncProperty(tree, async (root) => {
    vi.useRealTimers();
    const { log, screen } = onScreen({ renderer: 'plain', columns: 400 });
    const { result, causes, survivors } = play(log, root);
    await pass(5000);
    const error = await result;
    expect(survivors, screen.text).toEqual([]);
    // A task that is retried repeats the reason in its trail and as `lastError`, to say why. One that fails with the
    // abort reason of a cancelled subtask repeats that too, because a cancellation is no root cause.
    for (const pattern of [/^ *✗ .*\(error=(<\d+>)\)$/, /^ *⚠ .*\(cancelled: (<\d+>)\)$/]) {
      const reasons = screen.lines.flatMap((line) => pattern.exec(line)?.[1] ?? []);
      expect(reasons, screen.text).toEqual([...new Set(reasons)]);
    }
    for (const cause of causes) expect(screen.text).toContain(cause);
    if (error) expect(screen.text).toContain(error.message);
  });
  await fc.assert(property, { seed: Number(process.env.SEED ?? 1), numRuns: Number(process.env.RUNS ?? 150) });
});
