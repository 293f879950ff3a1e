// How much the heap has grown, in MB, after a million turns on a terminal that discards its output.
import { Writable } from 'node:stream';
import { contest, loadBullets } from '../contest.js';

const MILLION = 1e6;

const growth =
  (work, write = (_chunk, _encoding, done) => done()) =>
  async () => {
    const { UpdatableLogger } = await loadBullets();
    const log = new UpdatableLogger(
      Object.assign(new Writable({ write }), { isTTY: true, columns: 100, rows: 30 }),
    );
    const heap = async () => {
      await new Promise(setImmediate);
      globalThis.gc();
      return process.memoryUsage().heapUsed / 1e6;
    };
    const before = await heap();
    work(log);
    const grown = (await heap()) - before;
    // Using the logger after the measurement keeps it from being collected before, which would hide a leak.
    log.info('end');
    return grown;
  };

await contest({
  'lines under a spinner, then finished rows': growth((log) => {
    log.spinner('running');
    for (let n = 0; n < MILLION; n++) log.info('line', { n });
    for (let n = 0; n < MILLION; n++) log.spinner(`row ${n}`).success();
  }),
  handles: growth((log) => {
    for (let n = 0; n < MILLION; n++) log.infoHandle(`handle ${n}`).success();
  }),
  'updates to a stalled stream': growth(
    (log) => {
      const spinner = log.spinner('x'.repeat(100));
      for (let n = 0; n < MILLION; n++) spinner.updateMessage(`update ${n}`);
    },
    () => {},
  ),
});
