// A list of tasks that do nothing, run four at a time.
import { contest, cpuMilliseconds, loadBullets } from '../contest.js';

const titles = (count) => Array.from({ length: count }, (_, n) => `item ${n}`);
const run = async () => {};

const bullets = (count) => async () => {
  const { log } = await loadBullets();
  return cpuMilliseconds(() =>
    log.tasks(
      titles(count).map((title) => ({ title, run })),
      { concurrency: 4 },
    ),
  );
};

await contest({
  '1,000 items': bullets(1000),
  '10,000 items': bullets(10_000),
  async 'tasuku, 1,000 items'() {
    const task = (await import('tasuku')).default;
    return cpuMilliseconds(async () => {
      await task.group((create) => titles(1000).map((title) => create(title, run)), { concurrency: 4 });
      // tasuku draws on a timer, so wait for its last frame.
      await new Promise((resolve) => setTimeout(resolve, 100));
    });
  },
});
