// Twenty spinners that only spin. The runner counts the bytes that reach the pty between the two markers.
import { writeSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { contest, loadBullets } from '../contest.js';

const TITLES = Array.from({ length: 20 }, (_, n) => `building the package number ${n + 1}`);
const forever = () => new Promise(() => {});

async function whileIdle() {
  await sleep(500);
  writeSync(1, '\x1b]0;begin\x07');
  const start = performance.now();
  await sleep(4000);
  writeSync(1, '\x1b]0;end\x07');
  return (performance.now() - start) / 1000;
}

await contest({
  async 'bullets-log'() {
    const { Logger } = await loadBullets();
    const log = new Logger(process.stdout);
    for (const title of TITLES) log.spinner(title);
    return whileIdle();
  },
  async listr2() {
    const { Listr } = await import('listr2');
    new Listr(
      TITLES.map((title) => ({ title, task: forever })),
      { concurrent: true },
    ).run();
    return whileIdle();
  },
  async tasuku() {
    const task = (await import('tasuku')).default;
    for (const title of TITLES) task(title, forever);
    return whileIdle();
  },
});
