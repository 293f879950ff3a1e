// Installs and builds whatever is missing or out of date, so that one command is enough on a fresh clone.
import { execSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';

const changedAt = (path) => (existsSync(path) ? statSync(path).mtimeMs : 0);
const filesIn = (folder) => readdirSync(folder, { recursive: true }).map((file) => join(folder, file));

// Only errors are shown, on stderr, so that stdout holds nothing but the output of the demo that runs next.
const run = (command) => execSync(command, { stdio: ['ignore', 'ignore', 'inherit'] });

const read = (path) => (existsSync(path) ? JSON.parse(readFileSync(path, 'utf8')) : {});
const { packages } = read('package-lock.json');
const isInstalled = (folder) => read(`${folder}/package.json`).version === packages[folder].version;

if (!Object.keys(packages[''].devDependencies).every((name) => isInstalled(`node_modules/${name}`))) {
  console.error('installing dependencies...');
  run('npm ci --include=dev --ignore-scripts --no-progress --loglevel=error');
}

// The build writes the notices last, so their time is that of the last complete build.
const inputs = [...filesIn('src'), 'tsup.config.ts', ...filesIn('scripts'), 'package.json', 'package-lock.json'];
if (inputs.some((path) => changedAt(path) > changedAt('dist/THIRD-PARTY-NOTICES.md'))) {
  console.error('building...');
  run('node scripts/build.js');
}
