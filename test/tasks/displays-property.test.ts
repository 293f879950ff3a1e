import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { Logger } from '../../src';
import * as child from '../../src/commands/child';
import { createPipe, pass, sleep } from '../support/loggers';
import { Screen } from '../support/screen';

const ms = fc.integer({ min: 1, max: 40 });
const sometimes = (arbitrary) => fc.option(arbitrary, { nil: undefined, freq: 2 });
const { tree } = fc.letrec((tie) => ({
  tree: fc.record({
    wait: ms,
    throws: fc.boolean(),
    command: sometimes(ms),
    secondLogger: fc.boolean(),
    children: fc.oneof({ maxDepth: 2 }, fc.constant([]), fc.array(tie('tree'), { minLength: 1, maxLength: 3 })),
    childrenAs: fc.constantFrom('sequence', 'concurrent', 'list'),
    timeout: sometimes(ms),
    retries: fc.nat(1),
    retryIfTakes: sometimes(fc.constantFrom(5, 5000)),
    rollback: sometimes(fc.record({ takes: ms, throws: fc.boolean() })),
  }),
}));

const DISPLAYS = {
  terminal: () => ({ stream: new Screen(80, 10) }),
  pipe: () => ({ stream: createPipe() }),
  json: () => ({ stream: createPipe(), renderer: 'json' }),
  silent: () => ({ stream: createPipe(), renderer: 'silent' }),
};

/** Stands in for processes, on the fake clock. A command runs for its argument's milliseconds, and takes 3 to die. */
function fakeProcesses(journal, alive) {
  vi.spyOn(child, 'runProgram').mockImplementation(({ command, args }, _onData, stop) => {
    alive.add(command);
    return new Promise((resolve) => {
      const end = (how, exitCode) =>
        alive.delete(command) && resolve({ exitCode, signal: null }, journal.push(`${command} ${how}`));
      const timer = setTimeout(() => end('exited', 0), Number(args[0]));
      stop.onabort = () => [clearTimeout(timer), setTimeout(() => end('killed', 1), 3)];
    });
  });
}

/** Runs the tree, and gives all that happened. A name begins with the name of the task around it. */
async function play(root, interruptAt, display) {
  vi.useRealTimers();
  vi.useFakeTimers({
    now: 1e12,
    toFake: ['setTimeout', 'clearTimeout', 'setInterval', 'clearInterval', 'Date', 'performance'],
  });
  const [log, second] = [new Logger(display()), new Logger(display())];
  const [journal, faults, alive] = [[], [], new Set()];
  const controller = new AbortController();
  const undone = new Map();
  let count = 0;
  fakeProcesses(journal, alive);

  const itemFor = (node, outer) => {
    const title = `${outer}t${++count}.`;
    const own = node.secondLogger ? second : log;
    const run = async () => {
      if (controller.signal.aborted && undone.has(title)) faults.push(`${title} was retried after the interrupt`);
      undone.set(title, 0);
      const children = node.children.map((each) => itemFor(each, title));
      if (node.command) await own.exec(`${title}c${++count}`, [node.command]);
      if (node.childrenAs === 'list')
        await own.tasks(
          children.map((each) => each.item),
          { concurrency: 2 },
        );
      else if (node.childrenAs === 'concurrent') await Promise.all(children.map((each) => each.start()));
      else for (const each of children) await each.start();
      await sleep(node.wait);
      if (node.throws) throw new Error(`${title} threw`);
    };
    const rollback = async () => {
      if (undone.get(title) !== 0) faults.push(`${title} rolled back twice, or without having started`);
      undone.set(title, 1);
      await log
        .task(`undo ${title}`, () => sleep(node.rollback.takes))
        .catch(() => faults.push(`${title} had its rollback cancelled`));
      undone.set(title, 2);
      if (node.rollback.throws) throw new Error(`${title} could not roll back`);
    };
    const { timeout, retries, retryIfTakes } = node;
    const retryIf = retryIfTakes && (() => sleep(retryIfTakes).then(() => true));
    const options = { timeout, retries, retryDelay: 1, retryIf, rollback: node.rollback && rollback };
    const start = (logger = own, signal = undefined) =>
      logger.task(title, run, { ...options, signal }).catch((error) => {
        journal.push(`${title} rejected with ${error.name} ${error.message}`);
        if (node.rollback && undone.has(title) && undone.get(title) !== 2)
          faults.push(`${title} rejected before its rollback`);
        throw error;
      });
    return { item: { title, run, ...options }, start };
  };

  if (interruptAt) setTimeout(() => controller.abort(new Error('interrupted')), interruptAt);
  let summary;
  Promise.allSettled([itemFor(root, '').start(log, controller.signal)]).then(() => {
    summary = log.summary();
  });
  while (!summary) await pass(1000);
  await vi.runOnlyPendingTimersAsync();
  return { journal, summary, faults };
}

test('what tasks do is the same on a terminal, in a pipe, as JSON and with no display', async () => {
  const property = fc.asyncProperty(
    tree,
    sometimes(fc.integer({ min: 1, max: 120 })),
    async (root, interruptAt) => {
      const expected = await play(root, interruptAt, DISPLAYS.silent);
      expect(expected.faults).toEqual([]);
      if (expected.summary.outcome === 'failed') expect(expected.summary.failures).not.toEqual([]);
      for (const name of ['terminal', 'pipe', 'json'])
        expect(await play(root, interruptAt, DISPLAYS[name]), name).toEqual(expected);
    },
  );
  await fc.assert(property, { seed: Number(process.env.SEED ?? 1), numRuns: Number(process.env.RUNS ?? 40) });
});
