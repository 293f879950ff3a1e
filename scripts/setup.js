// Installs and builds whatever is missing or out of date, so that one command is enough on a fresh clone.
import { execSync } from 'node:child_process';
import { existsSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';

const changedAt = (path) => (existsSync(path) ? statSync(path).mtimeMs : 0);
const filesIn = (folder) => readdirSync(folder, { recursive: true }).map((file) => join(folder, file));

// Only errors are shown, and on stderr: stdout belongs to the demo.
const run = (command) => execSync(command, { stdio: ['ignore', 'ignore', 'inherit'] });

if (changedAt('node_modules/.package-lock.json') < changedAt('package-lock.json')) {
  console.error('installing dependencies...');
  run('npm ci --include=dev --ignore-scripts --no-progress --loglevel=error');
}

const inputs = [...filesIn('src'), 'tsup.config.ts', 'scripts/bundling.js', 'package-lock.json'];
if (inputs.some((path) => changedAt(path) > changedAt('dist/THIRD-PARTY-NOTICES.md'))) {
  console.error('building...');
  run('node scripts/build.js');
}
