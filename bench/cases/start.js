// The start as a person feels it: the wall time from before the import until one task that does nothing has finished.
import { BULLETS_URL, contest } from '../contest.js';

const TITLE = 'checking';
const nothing = async () => {};

/** Resolving a package's name is left out of the time, because bullets-log is loaded by its path. */
const timed = (specifier, runTask) => async () => {
  const url = import.meta.resolve(specifier);
  const start = performance.now();
  await runTask(await import(url));
  return performance.now() - start;
};

await contest({
  'bullets-log': timed(BULLETS_URL, ({ log }) => log.task(TITLE, nothing)),
  'bullets-log, the import alone': timed(BULLETS_URL, nothing),
  tasuku: timed('tasuku', ({ default: task }) => task(TITLE, nothing)),
  listr2: timed('listr2', ({ Listr }) => new Listr([{ title: TITLE, task: nothing }]).run()),
  ora: timed('ora', ({ oraPromise }) => oraPromise(nothing, TITLE)),
});
