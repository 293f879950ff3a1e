// 10,000 spinners, each started and finished before the next.
import { contest, cpuMilliseconds, loadBullets } from '../contest.js';

const TITLES = Array.from({ length: 10_000 }, (_, n) => `row ${n}`);

const each = (spin) =>
  cpuMilliseconds(() => {
    for (const title of TITLES) spin(title);
  });

await contest({
  async 'bullets-log'() {
    const { log } = await loadBullets();
    return each((title) => log.spinner(title).success());
  },
  async 'yocto-spinner'() {
    const spinner = (await import('yocto-spinner')).default;
    return each((text) => spinner({ text }).start().success());
  },
});
