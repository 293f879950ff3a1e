// Groups of concurrent spinners that finish in any order, with logging between. The work is pretend.
import { setTimeout as sleep } from 'node:timers/promises';
import { Logger } from 'bullets-log';

const log = new Logger({ stream: process.stdout, specialBullets: true });

async function group(title, jobs) {
  log.info(title);
  log.increasePadding();
  await Promise.all(jobs.map((job) => job()));
  log.decreasePadding();
}

const job = (message, ms, finish, options) => async () => {
  const spinner = log.spinner(message, options);
  await sleep(ms);
  finish(spinner);
};

await group('checking services', [
  job('connecting to the database', 900, (spinner) => spinner.withField('pool', 8).success('database is up')),
  job('warming the cache', 1500, (spinner) => spinner.success('cache is warm')),
  job('asking the queue', 600, (spinner) => spinner.withField('waiting', 1204).warning('queue is behind')),
  job('resolving the mirror', 1200, (spinner) => spinner.error('mirror is unreachable')),
]);

await group('rolling out', [
  job('eu-west', 1100, (spinner) => spinner.success(), { animation: 'circle', color: 'magenta' }),
  job('us-east', 1700, (spinner) => spinner.success(), { animation: 'gh', color: 'blue' }),
  async () => {
    const spinner = log.spinnerBounce('ap-south', { color: 'yellow' });
    for (let pod = 1; pod <= 6; pod++) {
      spinner.withField('pods', `${pod}/6`);
      await sleep(230);
      if (pod === 3) console.log('  console.log is welcome too');
    }
    spinner.success();
  },
]);

log.success('deployed to 3 regions');
