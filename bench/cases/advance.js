// One step of a bar that is drawn on a terminal.
import { contest, loadBullets, nanosecondsEach } from '../contest.js';

await contest({
  async 'bullets-log'() {
    const bar = (await loadBullets()).log.progress('counting', { total: 1e9 });
    return nanosecondsEach(1e8, (turns) => {
      for (let n = 0; n < turns; n++) bar.advance();
    });
  },
  'bare increment'() {
    const bar = { position: 0 };
    return nanosecondsEach(1e8, (turns) => {
      for (let n = 0; n < turns; n++) bar.position++;
    });
  },
  async 'cli-progress'() {
    const bar = new (await import('cli-progress')).default.SingleBar({});
    bar.start(1e9, 0);
    return nanosecondsEach(2e6, (turns) => {
      for (let n = 0; n < turns; n++) bar.increment();
    });
  },
});
