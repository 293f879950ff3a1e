// Concurrent downloads with fetch, from a server on this machine.
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { Logger } from 'bullets-log';

const log = new Logger({ stream: process.stdout, specialBullets: true });
const MEGABYTES = { 'node.tar.gz': 25, 'toolchain.tar.xz': 32, 'docs.zip': 8, 'changes.log': 4 };

const server = createServer(async (request, response) => {
  const name = request.url.slice(1);
  const chunk = Buffer.alloc(MEGABYTES[name] * 10_000, name);
  // The log comes without a length, so its row has figures and no bar.
  if (!name.endsWith('.log')) response.setHeader('content-length', chunk.length * 100);
  for (let sent = 0; sent < 100; sent++) {
    response.write(chunk);
    await sleep(12 + MEGABYTES[name] * Math.random());
  }
  response.end();
});
await once(server.listen(0, '127.0.0.1'), 'listening');

async function download(name) {
  const response = log.track(name, await fetch(`http://127.0.0.1:${server.address().port}/${name}`));
  const hash = createHash('sha256');
  for await (const chunk of response.body) hash.update(chunk);
  return [name, hash.digest('hex').slice(0, 12)];
}

const sums = await log.task('downloading', () => Promise.all(Object.keys(MEGABYTES).map(download)));
for (const [name, sha256] of sums) log.info(name, { sha256 });
log.success(`downloaded ${sums.length} files`);
server.close();
server.closeAllConnections();
