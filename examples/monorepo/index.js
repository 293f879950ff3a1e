// Lints, builds and tests a dozen packages, four at a time. With --fail the tests of one of them fail.
import { fileURLToPath } from 'node:url';
import { log } from 'bullets-log';

log.configure({ stream: process.stdout, specialBullets: true });

const PACKAGES = ['core', 'utils', 'config', 'logger', 'http', 'auth', 'db', 'queue', 'api', 'cli', 'web', 'docs'];
const tool = fileURLToPath(new URL('tool.js', import.meta.url));
const broken = process.argv.includes('--fail') ? 'queue' : undefined;

async function check(name) {
  for (const script of ['lint', 'build', 'test']) {
    const args = [tool, script, name, ...(name === broken ? ['--broken'] : [])];
    await log.exec('node', args, { message: script, tail: 2 });
  }
}

await log
  .tasks(
    PACKAGES.map((name) => ({ title: `@acme/${name}`, run: () => check(name), collapse: true })),
    { concurrency: 4, keepGoing: true, grouped: true },
  )
  .catch(() => {
    process.exitCode = 1;
  });
log.summary('monorepo', { timeline: true });
