// A program that uses the installed package's worker thread, its patches and its further entries, and a check of its screen.
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { inPty, scratch, until } from '../support/process';

const IMPORTS = {
  esm: `import { Logger, UpdatableLogger } from 'bullets-log';
    import { dashboard } from 'bullets-log/dashboard';
    import { spinners } from 'bullets-log/spinners';`,
  cjs: `const { Logger, UpdatableLogger } = require('bullets-log');
    const { dashboard } = require('bullets-log/dashboard');
    const { spinners } = require('bullets-log/spinners');`,
};

// This is valid both as JavaScript and as strict TypeScript. It blocks its thread until the test creates the folder
// that `RELEASE` names, so only keepSpinning's worker thread can show a second frame. It looks for that folder with
// chdir, because an ES module bundle of CommonJS code cannot require `fs`.
const PROGRAM = `
function released() {
  try { process.chdir(String(process.env.RELEASE)); return true; } catch { return false; }
}
async function main() {
  const log = new UpdatableLogger({ keepSpinning: true });
  const handle = log.infoHandle('handle').progress(1, 2);
  const spinner = log.spinner('日本語', { animation: spinners.arc });
  console.log('foreign');
  while (!released()) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 20);
  spinner.success('spinner done');
  handle.success(log.constructor.name);
  const last = log.spinner('stopped');
  console.log('%s', 'formatted');
  last.stop();
  await log.task('task', async () => log.info((await log.exec('echo', ['hi'])).stdout));
  await new Logger({ renderer: dashboard() }).task('on the dashboard', () => {});
}
main();`;
const SCREEN = [
  '• UpdatableLogger',
  '• spinner done',
  'foreign',
  'formatted',
  '• task',
  '  • echo hi',
  '  • hi',
  '• on the dashboard',
];

/** Saves the program in `folder`, with imports in the given format, and returns its path. */
export function saveProgram(folder, name, format) {
  writeFileSync(join(folder, name), IMPORTS[format] + PROGRAM);
  return join(folder, name);
}

/** Runs the saved program in a pty, on this Node or on another runtime, and checks what it shows. */
export async function expectToWork(file, [command, ...flags] = [process.execPath]) {
  const release = join(scratch(), 'release');
  const { screen, exit } = inPty(command, [...flags, file], { env: { RELEASE: release } });
  await until(() => new Set(screen.writes.join('').match(/[◜◠◝◞◡◟]/g)).size > 2).catch(() => {
    throw new Error(`the spinner never turned in:\n${screen.text}`);
  });
  mkdirSync(release);
  await exit;
  expect(screen.text.slice(-1000)).toBe(SCREEN.join('\n'));
  expect([await exit, screen.fitToDieIn]).toEqual([{ exitCode: 0, signal: 0 }, true]);
}
