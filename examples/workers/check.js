// A child process. It logs as any program would, and the parent shows its rows.
import { basename } from 'node:path';
import { log } from 'bullets-log';
import { sha256 } from './sha256.js';

const pairs = process.argv.slice(2);
for (let index = 0; index < pairs.length; index += 2) {
  await log.task(basename(pairs[index]), async () => {
    if ((await sha256(pairs[index])) !== pairs[index + 1]) throw new Error('the hashes differ');
  });
}
