// Installs the libraries to compare with if they are missing, and exports the Node and the environment to run them in.
import { execSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const here = fileURLToPath(new URL('.', import.meta.url));
if (!existsSync(join(here, 'node_modules')))
  execSync('npm ci --ignore-scripts --loglevel=error', { cwd: here, stdio: 'inherit' });

/** The newest peers need a newer Node than this package does. */
export const node = [join(here, 'node_modules/.bin/node'), process.execPath].find(existsSync);

/** A minimal environment, so that the caller's variables, such as CI or NO_COLOR, cannot change what is measured. */
export const env = { PATH: process.env.PATH, TERM: 'xterm-256color', BUILD: process.env.BUILD ?? '' };
