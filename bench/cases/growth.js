// Work whose cost must grow no faster than its size.
import { setTimeout as sleep } from 'node:timers/promises';
import { contest, cpuMilliseconds, loadBullets } from '../contest.js';

const delayed = (count) => async () => {
  const { log } = await loadBullets();
  const start = (_, n) => log.task(`task ${n}`, () => sleep(200), { delay: 60_000 });
  return cpuMilliseconds(() => Promise.all(Array.from({ length: count }, start)));
};

const fields = (count) => async () => {
  const { log } = await loadBullets();
  const all = Object.fromEntries(Array.from({ length: count }, (_, n) => [`key${n}`, 'one\ntwo']));
  return cpuMilliseconds(() => log.info('fields', all));
};

await contest({
  '10,000 concurrent tasks with a delay': delayed(10_000),
  '1,000 concurrent tasks with a delay': delayed(1000),
  '20,000 multi-line fields': fields(20_000),
  '2,000 multi-line fields': fields(2000),
});
