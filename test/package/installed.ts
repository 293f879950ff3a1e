// Helpers for the tests that use the package as a user gets it: packed by npm, and installed in another project.
import { execFile } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { promisify } from 'node:util';
import { afterAll, beforeAll } from 'vitest';
import { version } from '../../package.json';

/** The path of a tool among this project's development dependencies. */
export const bin = (name) => resolve('node_modules/.bin', name);

/** Runs a command and returns its stdout. If it fails, the error includes all of its output. */
export async function run(command, args, cwd = '.') {
  try {
    return (await promisify(execFile)(command, args, { cwd })).stdout;
  } catch (error) {
    throw new Error(`${error.message}\n${error.stdout}`);
  }
}

/** Makes an empty project in `folder`, and runs `npm install` there with these arguments. */
export async function install(folder, ...args) {
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, 'package.json'), '{}');
  await run('npm', ['install', '--no-audit', '--no-fund', ...args], folder);
}

/** Before the calling file's tests, packs the package into `tarball` and installs it in `app`. Both are in `home`. */
export function installPackage() {
  const home = mkdtempSync(join(tmpdir(), 'bullets-package-'));
  const [app, tarball] = [join(home, 'app'), join(home, `bullets-log-${version}.tgz`)];
  beforeAll(async () => {
    await run('npm', ['pack', '--ignore-scripts', '--pack-destination', home]);
    await install(app, tarball);
  });
  afterAll(() => rmSync(home, { recursive: true, force: true }));
  return { home, app, tarball };
}
