// Tests, packs, archives and verifies this very package in a temporary folder. Only publishing is left out.
// With --fail the package is damaged on the way, to show a failed release. That and Ctrl-C undo what was done.
import { createHash } from 'node:crypto';
import { createReadStream, createWriteStream, existsSync } from 'node:fs';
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
const ARCHIVES = {
  'runtime.gz': () => createGzip({ level: 1, chunkSize: CHUNK }),
  'runtime.br': () => createBrotliCompress({ chunkSize: CHUNK, params: { [constants.BROTLI_PARAM_QUALITY]: 2 } }),
};
let checksum;

async function sha256(path) {
  const hash = createHash('sha256');
  await pipeline(createReadStream(path), hash);
  return hash.digest('hex').slice(0, 16);
}

async function remove(...paths) {
  for (const path of paths.filter(existsSync)) {
    await rm(path);
    log.info('removed', { file: basename(path) });
  }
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
const archiveItem = ([title, compressor]) => ({
  title,
  unit: 'bytes',
  async run(task) {
    task.setTotal((await stat(process.execPath)).size);
    const source = createReadStream(process.execPath, { highWaterMark: CHUNK });
    await pipeline(source, task.stream(), compressor(), createWriteStream(join(folder, title)), {
      signal: task.signal,
    });
  },
});

const archive = () => log.tasks(Object.entries(ARCHIVES).map(archiveItem), { concurrency: 2 });

async function verify(task) {
  if (process.argv.includes('--fail')) await appendFile(tarball, 'damage');
  const actual = await sha256(tarball);
  task.note('recorded when packing', { sha256: checksum }).note('read back', { sha256: actual });
  if (actual !== checksum) throw new Error('the package has changed');
  const cwd = await mkdtemp(join(folder, 'install-'));
  task.defer(() => rm(cwd, { recursive: true }));
  await writeFile(join(cwd, 'package.json'), '{}');
  await log.exec('npm', ['install', tarball, ...OFFLINE], { cwd, message: 'npm install', timeout: 60_000 });
  await log.exec(process.execPath, ['-e', `require('${name}')`], { cwd, message: `require('${name}')` });
}

// A step's rollback runs if that step fails, and its undo if a later one does.
const removePackage = () => remove(tarball);
const removeArchives = () => remove(...Object.keys(ARCHIVES).map((file) => join(folder, file)));

log.info('starting release', { version });
await log
  .tasks(
    [
      { title: 'testing', run: test },
      { title: 'packing', run: pack, rollback: removePackage, undo: removePackage },
      { title: 'archiving', run: archive, rollback: removeArchives, undo: removeArchives },
      { title: 'verifying', run: verify },
      { title: 'publishing', command: 'npm', args: ['publish', '--dry-run', tarball], skip: 'this is a demo' },
    ],
    { signal },
  )
  // The task that failed has given the reason, and the summary names it again.
  .catch(() => {});
await rm(folder, { recursive: true, force: true });

const { outcome } = log.summary('release', { timeline: true });
process.exitCode = outcome === 'succeeded' ? 0 : 1;
