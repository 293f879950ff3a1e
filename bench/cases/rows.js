// Starts all rows, lets the event loop turn, and finishes them.
import { contest, cpuMilliseconds, loadBullets } from '../contest.js';

const titles = (count) => Array.from({ length: count }, (_, n) => `row ${n}`);
const turn = () => new Promise(setImmediate);

const bullets = (count) => async () => {
  const { log } = await loadBullets();
  return cpuMilliseconds(async () => {
    const spinners = titles(count).map((title) => log.spinner(title));
    await turn();
    for (const spinner of spinners) spinner.success();
  });
};

await contest({
  'bullets-log': bullets(10_000),
  'bullets-log, 1,000 rows': bullets(1000),
  // The lower bound for any library that writes each result before the call returns.
  'bare write of each result': () =>
    cpuMilliseconds(() => {
      for (const title of titles(10_000)) process.stderr.write(`\x1b[32m•\x1b[39m ${title}\n`);
    }),
  async 'cli-progress'() {
    const { MultiBar } = (await import('cli-progress')).default;
    return cpuMilliseconds(async () => {
      const multi = new MultiBar({ format: '{title} {bar}' });
      const bars = titles(10_000).map((title) => multi.create(1, 0, { title }));
      await turn();
      for (const bar of bars) bar.update(1);
      multi.stop();
    });
  },
  async 'tasuku, 1,000 rows'() {
    const task = (await import('tasuku')).default;
    return cpuMilliseconds(async () => {
      await Promise.all(titles(1000).map((title) => task(title, turn)));
      // tasuku draws on a timer, so wait for its last frame.
      await new Promise((resolve) => setTimeout(resolve, 100));
    });
  },
});
