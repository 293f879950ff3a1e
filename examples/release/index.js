// Builds, packs, checksums and verifies this very package in a temporary folder.
// With --fail the archive is damaged on the way, to show a failed task's trail.
import { createHash } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { appendFile, cp, mkdir, mkdtemp, readFile, rm, stat, symlink, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { fileURLToPath } from 'node:url';
import { Logger } from 'bullets-log';

const log = new Logger({ stream: process.stdout, specialBullets: true });
const root = fileURLToPath(new URL('../..', import.meta.url));
const SOURCES = ['src', 'scripts', 'package.json', 'tsconfig.json', 'tsup.config.ts', 'README.md', 'LICENSE'];
const OFFLINE = ['--offline', '--ignore-scripts', '--no-audit', '--no-fund'];

const folder = await mkdtemp(join(tmpdir(), 'bullets-release-'));
const source = join(folder, 'source');
const consumer = join(folder, 'consumer');
const { name, version } = JSON.parse(await readFile(join(root, 'package.json'), 'utf8'));
const archive = join(folder, `${name}-${version}.tgz`);

async function sha256(task) {
  const hash = createHash('sha256');
  task.setTotal((await stat(archive)).size);
  await pipeline(createReadStream(archive), task.stream(), hash);
  return hash.digest('hex').slice(0, 16);
}

async function build() {
  await log.task(
    'copying sources',
    async (task) => {
      for (const path of SOURCES) {
        await cp(join(root, path), join(source, path), { recursive: true });
        task.advance();
      }
      await symlink(join(root, 'node_modules'), join(source, 'node_modules'), 'junction');
    },
    { total: SOURCES.length, unit: 'paths' },
  );
  await Promise.all([
    log.exec('npm', ['run', 'typecheck'], { cwd: source, message: 'checking types' }),
    log.exec('npm', ['run', 'build'], { cwd: source, message: 'bundling ESM, CJS and declarations' }),
  ]);
}

async function pack() {
  await log.exec('npm', ['pack', '--pack-destination', folder, ...OFFLINE], { cwd: source, message: 'npm pack' });
  const checksum = await log.task('checksumming', sha256, { unit: 'bytes' });
  log.info(`${name}-${version}.tgz`, { kB: Math.round((await stat(archive)).size / 1000), sha256: checksum });
  return checksum;
}

async function verify(expected) {
  const compare = async (task) => {
    task.note('recorded when packing', { sha256: expected });
    const actual = await sha256(task);
    task.note('read back', { sha256: actual });
    if (actual !== expected) throw new Error('the archive has changed');
  };
  await log.task('comparing checksums', compare, { unit: 'bytes' });
  await mkdir(consumer);
  await writeFile(join(consumer, 'package.json'), '{}');
  await log.exec('npm', ['install', archive, ...OFFLINE], {
    cwd: consumer,
    message: 'installing',
    timeout: 60_000,
  });
  const tryOut = (message, code) =>
    log.exec(process.execPath, ['-e', code], { cwd: consumer, message, nested: true });
  await Promise.all([
    tryOut('loading with import', "import('bullets-log').then(({ log }) => log.success('hello from ESM'))"),
    tryOut('loading with require', "require('bullets-log').log.success('hello from CommonJS')"),
  ]);
}

try {
  log.info('releasing', { name, version });
  await log.task('building', build);
  const checksum = await log.task('packing', pack);
  if (process.argv.includes('--fail')) await appendFile(archive, 'damage');
  await log.task('verifying', () => verify(checksum));
  await log.task('publishing', (task) => task.skip('this is a demo'));
  log.success('release succeeded');
} catch {
  // The task that failed has given the reason.
  log.error('release failed');
  process.exitCode = 1;
} finally {
  await rm(folder, { recursive: true, force: true });
}
