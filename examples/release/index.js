// Tests, packs, archives and verifies this very package in a temporary folder. Only publishing is left out.
// With --fail the package is damaged on the way, to show a failed release. Ctrl-C stops it and rolls back.
import { createHash } from 'node:crypto';
import { createReadStream, createWriteStream } from 'node:fs';
import { appendFile, mkdtemp, readFile, rm, stat, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { fileURLToPath } from 'node:url';
import { constants, createBrotliCompress, createGzip } from 'node:zlib';
import { interruptSignal, log } from 'bullets-log';

log.configure({ stream: process.stdout, theme: 'goreleaser' });

// From here on, Ctrl-C lets the program run to its end, where it removes its folder.
const signal = interruptSignal();
const root = fileURLToPath(new URL('../..', import.meta.url));
const { name, version } = JSON.parse(await readFile(join(root, 'package.json'), 'utf8'));
const folder = await mkdtemp(join(tmpdir(), 'bullets-release-'));
const tarball = join(folder, `${name}-${version}.tgz`);
const OFFLINE = ['--offline', '--ignore-scripts', '--no-audit', '--no-fund'];
const TESTS = [
  'logger/handles',
  'logger/goreleaser',
  'logger/lines',
  'render/plain',
  'rows/spinners',
  'terminal/layout',
];
const CHUNK = 1024 * 1024;
let checksum;

async function sha256(path) {
  const hash = createHash('sha256');
  await pipeline(createReadStream(path), hash);
  return hash.digest('hex').slice(0, 16);
}

async function remove(path) {
  await rm(path, { force: true });
  log.info('removed', { file: basename(path) });
}

const test = () =>
  log.exec('vitest', ['run', '--reporter=verbose', '--no-isolate', '--maxWorkers=1', ...TESTS], {
    message: 'vitest',
    cwd: root,
    preferLocal: true,
    forceColor: true,
  });

async function pack() {
  await log.exec('npm', ['pack', '--pack-destination', folder, ...OFFLINE], { cwd: root, message: 'npm pack' });
  checksum = await sha256(tarball);
  log.info(`${name}-${version}.tgz`, { sha256: checksum });
}

/** An item that compresses this Node, as a release would that ships its runtime. */
const archiveItem = (title, compressor) => ({
  title,
  unit: 'bytes',
  rollback: () => remove(join(folder, title)),
  async run(task) {
    task.setTotal((await stat(process.execPath)).size);
    const source = createReadStream(process.execPath, { highWaterMark: CHUNK });
    await pipeline(source, task.stream(), compressor(), createWriteStream(join(folder, title)), {
      signal: task.signal,
    });
  },
});

const archive = () =>
  log.tasks(
    [
      archiveItem('runtime.gz', () => createGzip({ level: 1, chunkSize: CHUNK })),
      archiveItem('runtime.br', () =>
        createBrotliCompress({ chunkSize: CHUNK, params: { [constants.BROTLI_PARAM_QUALITY]: 2 } }),
      ),
    ],
    { concurrency: 2 },
  );

async function verify(task) {
  if (process.argv.includes('--fail')) await appendFile(tarball, 'damage');
  const actual = await sha256(tarball);
  task.note('recorded when packing', { sha256: checksum }).note('read back', { sha256: actual });
  if (actual !== checksum) throw new Error('the package has changed');
  await writeFile(join(folder, 'package.json'), '{}');
  await log.exec('npm', ['install', tarball, ...OFFLINE], { cwd: folder, message: 'npm install', timeout: 60_000 });
  await log.exec(process.execPath, ['-e', `require('${name}')`], { cwd: folder, message: `require('${name}')` });
}

log.info('starting release', { version });
await log
  .tasks(
    [
      { title: 'testing', run: test },
      { title: 'packing', run: pack, rollback: () => remove(tarball) },
      { title: 'archiving', run: archive },
      { title: 'verifying', run: verify, rollback: () => remove(tarball) },
      { title: 'publishing', command: 'npm', args: ['publish', '--dry-run', tarball], skip: 'this is a demo' },
    ],
    { signal },
  )
  // The task that failed has given the reason, and the summary names it again.
  .catch(() => {});
await rm(folder, { recursive: true, force: true });

const { outcome } = log.summary('release', { timeline: true });
process.exitCode = outcome === 'succeeded' ? 0 : 1;
