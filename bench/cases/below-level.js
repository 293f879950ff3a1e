// A debug call to a logger at info level.
import { contest, loadBullets, nanosecondsEach } from '../contest.js';

await contest({
  async 'bullets-log'() {
    const log = new (await loadBullets()).Logger(process.stdout);
    return nanosecondsEach(5e8, (turns) => {
      for (let n = 0; n < turns; n++) log.debug('logged in', { attempts: n });
    });
  },
  async pino() {
    const log = (await import('pino')).default();
    return nanosecondsEach(5e8, (turns) => {
      for (let n = 0; n < turns; n++) log.debug({ attempts: n }, 'logged in');
    });
  },
});
