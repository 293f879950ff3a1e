// `bullets-log run` as it is mostly used: from a script of package.json, with npm above it and below it.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { inPty } from '../support/process';
import { bin, installPackage, run } from './installed';

const { app } = installPackage();

const SCRIPTS = {
  lint: "bullets-log run -j 2 'npm:lint*'",
  'lint:ts': 'echo ts',
  'lint:css': 'echo 1 problem; exit 3',
  dev: "bullets-log run -p 'npm:dev:*'",
  'dev:web': `"${bin('esbuild')}" server.js --outfile=out.js --watch`,
  'dev:server': 'node server.js',
  e2e: "bullets-log run -p --race -n server,tests npm:dev:server 'npm:spec {@}' --",
  spec: 'node spec.js',
};

// It needs 2 s to close after Ctrl-C. A SIGTERM on top of that would end it at once.
const SERVER = `
  const timer = setInterval(() => {}, 1000);
  process.on('SIGINT', () => setTimeout(() => [console.log('closed'), clearInterval(timer)], 2000));
  console.log('listening');`;

beforeAll(() => {
  writeFileSync(join(app, 'package.json'), JSON.stringify({ scripts: SCRIPTS }));
  writeFileSync(join(app, 'server.js'), SERVER);
  writeFileSync(join(app, 'spec.js'), 'console.log(JSON.stringify(process.argv.slice(2)));');
  mkdirSync(join(app, 'src'));
});

test('a pattern runs the other scripts, also from a subfolder, and npm gets the code of the failure', async () => {
  const { screen, exit } = inPty('sh', ['-c', `cd "${app}/src" && npm run lint -- -k`], { columns: 100, rows: 40 });
  expect((await exit).exitCode).toBe(3);
  expect(screen.text).toMatch(/^✓ lint:ts/m);
  expect(screen.text).toMatch(/^✗ lint:css \(error=npm run lint:css exited with code 3.*│ 1 problem/ms);
  expect(screen.text).toContain('(1 done, 1 failed)');
});

test('a watcher and a server run until Ctrl-C, and the server gets the time to close', async () => {
  const terminal = inPty('npm', ['--prefix', app, 'run', 'dev'], { columns: 100, rows: 40 });
  await terminal.sees('dev:web    | [watch] build finished');
  await terminal.sees('dev:server | listening');
  terminal.type('\x03');
  await terminal.exit;
  expect(terminal.screen.text).toMatch(/dev:server \| closed\n.*run cancelled after .*\(2 cancelled\)/s);
  expect(readFileSync(join(app, 'out.js'), 'utf8')).toContain('listening');
});

test('words reach a script unchanged through both calls of npm, and --race then ends the server', async () => {
  const words = ['--grep', 'log  in', `it's "$HOME"`, '*', ''];
  const stdout = await run('npm', ['run', 'e2e', '--', ...words], app);
  expect(stdout).toContain(`tests  | ${JSON.stringify(words)}\n`);
  expect(stdout).toContain('stopped server, because tests has ended\n✓ run succeeded');
});
