// More tasks than a screen holds, on the dashboard. Arrows or j/k scroll, q leaves it. The work is pretend.
import { setTimeout as sleep } from 'node:timers/promises';
import { Logger } from 'bullets-log';
import { dashboard } from 'bullets-log/dashboard';

const log = new Logger({
  stream: process.stdout,
  specialBullets: true,
  renderer: dashboard({ title: 'deploy v2.4.0' }),
});
const REGIONS = ['eu-west', 'eu-north', 'us-east', 'us-west', 'ap-south', 'sa-east'];
const IMAGES = { api: 84e6, worker: 132e6, web: 41e6, scheduler: 18e6 };

async function push(task) {
  const step = task.total / (25 + Math.random() * 50);
  while (task.position < task.total) {
    await sleep(60);
    task.advance(Math.min(step, task.total - task.position));
  }
}

async function deploy(region) {
  await Promise.all(
    Object.entries(IMAGES).map(([image, total]) => log.task(image, push, { total, unit: 'bytes' })),
  );
  if (region === 'ap-south') log.warn('health check is slow', { ms: 2140 });
  log.info('traffic switched');
}

await Promise.all(REGIONS.map((region) => log.task(region, () => deploy(region))));
log.success(`deployed to ${REGIONS.length} regions`);
