// Hashes the files of a folder on worker threads, and has a child process check a sample. One display shows all.
import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Worker } from 'node:worker_threads';
import { Logger } from 'bullets-log';

const log = new Logger({ stream: process.stdout, specialBullets: true, keepSpinning: true });
const here = (path) => fileURLToPath(new URL(path, import.meta.url));
const folder = process.argv[2] ?? here('../../node_modules');
const THREADS = 3;

// This blocks the main thread, and the spinner keeps turning.
const scan = log.spinner('looking for files');
const files = readdirSync(folder, { recursive: true })
  .map((name) => ({ path: join(folder, name), stats: statSync(join(folder, name), { throwIfNoEntry: false }) }))
  .filter(({ stats }) => stats?.isFile());
const total = files.reduce((sum, { stats }) => sum + stats.size, 0);
scan.success(`found ${files.length} files`);

const sums = [];
await log.task(
  'hashing',
  async (task) => {
    const threads = Array.from({ length: THREADS }, (_, index) => {
      const paths = files.filter((_file, number) => number % THREADS === index).map(({ path }) => path);
      const worker = new Worker(here('hash.js'), {
        workerData: { name: `thread ${index + 1}`, paths, token: task.share() },
      });
      worker.on('message', (message) => message.sample && sums.push(message.sample));
      return log.attach(worker);
    });
    await Promise.all(threads);
  },
  { total, unit: 'bytes' },
);

await log.exec(process.execPath, [here('check.js'), ...sums.flat()], {
  message: 'checking in a child',
  nested: true,
});
log.success('hashed', { files: files.length, MB: Math.round(total / 1e6) });
