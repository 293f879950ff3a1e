// The time that `import` takes. Finding the file is left out for all, since ours is not found by name.
import { contest } from '../contest.js';

const timed = (specifier) => async () => {
  const url = import.meta.resolve(specifier);
  const start = performance.now();
  await import(url);
  return performance.now() - start;
};

await contest({
  'bullets-log': timed('../../dist/index.js'),
  nanospinner: timed('nanospinner'),
  tasuku: timed('tasuku'),
  ora: timed('ora'),
});
