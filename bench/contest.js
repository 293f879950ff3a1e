// What every case file uses. It runs one contender, in a process of its own, and saves the figure.
import { writeFileSync } from 'node:fs';

// By path, as the peers are by name: this folder is a package of its own.
export const loadBullets = () => import('../dist/index.js');

/** Runs the contender that the command line names. */
export async function contest(contenders) {
  const [name, resultFile] = process.argv.slice(2);
  writeFileSync(resultFile, JSON.stringify((await contenders[name]()) ?? null));
  process.exit();
}

/** Nanoseconds a turn, of a `loop` that makes the turns it is told to. A tenth as many come first, to warm up. */
export async function nanosecondsEach(turns, loop) {
  for (let warmUp = 0; warmUp < 10; warmUp++) loop(turns / 100);
  await new Promise(setImmediate);
  const start = performance.now();
  loop(turns);
  // What a stream has put off until the next tick is part of the cost.
  await new Promise(setImmediate);
  return ((performance.now() - start) * 1e6) / turns;
}

/** Milliseconds of CPU, in all threads, that `work` takes. */
export async function cpuMilliseconds(work) {
  const start = process.cpuUsage();
  await work();
  const { user, system } = process.cpuUsage(start);
  return (user + system) / 1000;
}
