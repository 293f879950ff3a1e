// Helpers for the files in `cases`. Each run of such a file is a fresh process that measures one contender.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';

/** The main entry of the build to measure: this checkout's, unless `BUILD` names the folder of another. */
export const BULLETS_URL = process.env.BUILD
  ? pathToFileURL(join(process.env.BUILD, 'dist/index.js')).href
  : new URL('../dist/index.js', import.meta.url).href;

export const loadBullets = () => import(BULLETS_URL);

/** Runs the contender named on the command line, and saves its result in the file named after it. */
export async function contest(contenders) {
  const [name, resultFile] = process.argv.slice(2);
  writeFileSync(resultFile, JSON.stringify((await contenders[name]()) ?? null));
  process.exit();
}

/** Times `loop(turns)`, after a warm-up of a tenth as many turns, and returns the nanoseconds per turn. */
export async function nanosecondsEach(turns, loop) {
  for (let warmUp = 0; warmUp < 10; warmUp++) loop(turns / 100);
  await new Promise(setImmediate);
  const start = performance.now();
  loop(turns);
  // Work that a stream has deferred to the next tick is part of the cost.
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
