// 50 MB in lines of 80 bytes from one command, through a runner that puts the command's name before each line.
import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { BULLETS_URL, contest } from '../contest.js';

const COMMAND = `yes ${'x'.repeat(79)} | head -c 50000000`;

function wallTime(runner, ...args) {
  const start = performance.now();
  execFileSync(process.execPath, [fileURLToPath(runner), ...args, '-n', 'flood', COMMAND], { stdio: 'inherit' });
  return performance.now() - start;
}

await contest({
  'bullets-log run -p': () => wallTime(new URL('cli.js', BULLETS_URL), 'run', '-p'),
  concurrently: () => wallTime(new URL('../node_modules/.bin/concurrently', import.meta.url)),
});
