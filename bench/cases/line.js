// A line with two fields, to stdout, which is a file. Every contender writes each line through.
import { contest, loadBullets, nanosecondsEach } from '../contest.js';

const each = (line) =>
  nanosecondsEach(200_000, (turns) => {
    for (let n = 0; n < turns; n++) line(n);
  });

await contest({
  async 'bullets-log'() {
    const log = new (await loadBullets()).Logger(process.stdout);
    return each((n) => log.info('logged in', { user: 'ada', attempts: n }));
  },
  'bare write': () => each(() => process.stdout.write('• logged in (user=ada, attempts=123456)\n')),
  async pino() {
    const log = (await import('pino')).default();
    return each((n) => log.info({ user: 'ada', attempts: n }, 'logged in'));
  },
  async consola() {
    const log = (await import('consola')).createConsola({ throttle: 0 });
    return each((n) => log.info('logged in', { user: 'ada', attempts: n }));
  },
});
