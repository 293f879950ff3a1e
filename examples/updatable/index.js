// Bullets that are rewritten in place: download progress, a group and a chain. The work is pretend.
import { setTimeout as sleep } from 'node:timers/promises';
import { chain, HandleGroup, UpdatableLogger } from 'bullets-log';

const log = new UpdatableLogger({ stream: process.stdout, specialBullets: true });
const FILES = { 'runtime.tar.gz': 48, 'toolchain.tar.gz': 72, 'docs.zip': 21 };

async function download([name, megabytes]) {
  const handle = log.infoHandle(name.padEnd(16));
  for (let received = 0; received < megabytes; received++) {
    handle.progress(received, megabytes);
    await sleep(30);
  }
  handle.withField('size', `${megabytes} MB`).success(name);
}

const heading = log.infoHandle('downloading');
log.increasePadding();
await Promise.all(Object.entries(FILES).map(download));
log.decreasePadding();
heading.success('downloaded 3 files');

const checks = new HandleGroup(...['checksums', 'signatures'].map((name) => log.infoHandle(`verifying ${name}`)));
await sleep(600);
checks.successAll();

const [api, worker] = ['api', 'worker'].map((name) => log.warnHandle(name, { state: 'stopped' }));
await sleep(500);
chain(api, worker).withField('state', 'starting');
await sleep(500);
chain(api, worker).withField('state', 'running').success();

log.success('installed');
