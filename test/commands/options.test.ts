import { chmodSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { onPipe, times } from '../support/loggers';
import { scratch } from '../support/process';
import { failure, sh } from '../support/tasks';

test.each([true, 'bash'])('shell: %s runs the command, and arguments beside it stay text', async (shell) => {
  const { log, pipe } = onPipe();
  const args = ['$HOME; `id`', "it's", '', 'a\nb', '*'];
  expect((await log.exec('true && printf "[%s]"', args, { shell })).stdout).toBe(
    args.map((arg) => `[${arg}]`).join(''),
  );
  const error = await failure(log.exec('true && exit', ['3'], { shell }));
  expect([error.message, pipe.lines.at(-2)]).toEqual(['true && exit 3 exited with code 3', '• true && exit 3…']);
});

test.each([
  ['text', () => 'é\n'],
  ['bytes', () => new TextEncoder().encode('é\n')],
  ['a stream', () => Readable.from(['é', '\n'])],
])('input takes %s', async (_name, input) => {
  expect((await onPipe().log.exec('cat', [], { input: input() })).stdout).toBe('é\n');
});

test('input need not be read, is given to every attempt, and fails the command if it breaks', async () => {
  const { log } = onPipe();
  expect((await log.exec('true', [], { input: 'x'.repeat(1e6) })).exitCode).toBe(0);
  expect((await failure(sh(log, 'cat; exit 1', { input: 'again', retries: 1 }))).stdout).toBe('again');
  const broken = new Readable({ read: () => broken.destroy(new Error('unreadable')) });
  expect((await failure(log.exec('cat', [], { input: broken }))).message).toBe('unreadable');
  expect(() => log.exec('cat', [], { input: Readable.from([]), retries: 1 })).toThrow(
    'a retry cannot read a stream again',
  );
  expect(() => log.exec('cat', [], { input: 5 })).toThrow('Invalid input');
});

test('reject: false resolves for any exit code, but still rejects if the program cannot start', async () => {
  const { log, pipe } = onPipe({ specialBullets: true });
  expect(await sh(log, 'echo dirty; exit 1', { reject: false })).toEqual({
    stdout: 'dirty\n',
    stderr: '',
    exitCode: 1,
  });
  await sh(log, 'exit 1', { reject: false, transient: true });
  expect([...pipe.lines, log.summary().outcome]).toEqual(['• run…', '• run (exitCode=1)', 'succeeded']);
  expect((await failure(log.exec('no-such-program', [], { reject: false }))).reason).toBe('start');
});

test("preferLocal finds the project's programs from a folder inside it", async () => {
  const root = scratch();
  const cwd = join(root, 'packages/a');
  for (const folder of [cwd, join(root, 'node_modules/.bin')]) mkdirSync(folder, { recursive: true });
  writeFileSync(join(root, 'node_modules/.bin/whoami'), '#!/bin/sh\necho local');
  chmodSync(join(root, 'node_modules/.bin/whoami'), 0o755);
  const { log } = onPipe();
  const outputs = await Promise.all(
    [true, false].map((preferLocal) => log.exec('whoami', [], { cwd, preferLocal })),
  );
  expect(outputs.map(({ stdout }) => stdout === 'local\n')).toEqual([true, false]);
});

test.each([
  [true, true, '1'],
  [false, true, ''],
  [true, false, ''],
])('with color %s and forceColor %s, FORCE_COLOR is "%s"', async (color, forceColor, value) => {
  expect((await sh(onPipe({ color }).log, 'printf "$FORCE_COLOR"', { forceColor })).stdout).toBe(value);
});

test.each([
  [{ FORCE_COLOR: '3' }, '3 1 '],
  [{ FORCE_COLOR: '0' }, '1 1 '],
  [{ NODE_DISABLE_COLORS: '1' }, '  1'],
  [{ NODE_DISABLE_COLORS: '1', FORCE_COLOR: '2' }, '2 1 '],
])("forceColor respects the user's %j", async (variables, seen) => {
  onTestFinished(() => vi.unstubAllEnvs());
  for (const [name, value] of Object.entries(variables)) vi.stubEnv(name, value);
  const script = 'printf "$FORCE_COLOR $CLICOLOR_FORCE $NODE_DISABLE_COLORS"';
  expect((await sh(onPipe({ color: true }).log, script, { forceColor: true })).stdout).toBe(seen);
});

function shellNamed(name) {
  const path = join(scratch(), name);
  writeFileSync(path, '#!/bin/sh\nprintf %s "$2"', { mode: 0o755 });
  return path;
}

test.each([
  ['pwsh', "tool 'it''s \\'"],
  ['fish', "tool 'it\\'s \\\\'"],
])('an argument is quoted as %s reads it', async (name, line) => {
  expect((await onPipe().log.exec('tool', ["it's \\"], { shell: shellNamed(name) })).stdout).toBe(line);
});

test('an argument with a line break is refused for cmd', async () => {
  const error = await failure(onPipe().log.exec('tool', ['a\nb'], { shell: shellNamed('cmd') }));
  expect(error.message).toContain('line break');
});

test.each([
  ['command', (log) => log.exec(7)],
  ['command', (log) => log.exec('')],
  ['args', (log) => log.exec('true', '-v')],
  ['tail', (log) => log.exec('true', [], { tail: -1 })],
  ['maxBuffer', (log) => log.exec('true', [], { maxBuffer: -1 })],
  ['encoding', (log) => log.exec('true', [], { encoding: 'klingon' })],
  ['output', (log) => log.exec('true', [], { output: 'all' })],
  ['encoding', (log) => log.writer({ encoding: 'klingon' })],
])('a wrong %s throws at once, and starts nothing', (name, call) => {
  const { log, pipe } = onPipe();
  expect(() => call(log)).toThrow(`Invalid ${name}`);
  expect(pipe.lines).toEqual([]);
});

test('writer() warns of an unknown option', () => {
  const { log, pipe } = onPipe();
  log.writer({ encodings: 'utf-8' });
  expect(pipe.text).toMatch(/^⚠ .*encodings.*encoding\b/);
});

describe('a command with 400 arguments', () => {
  const FILES = times(400, (n) => `src/components/some-long-name-${n}.ts`);
  const TITLE = `true ${FILES.slice(0, 3).join(' ')} ... (397 more words)`;

  test('has a short title, also as an item that is not run', async () => {
    const { log, pipe } = onPipe();
    const item = { command: 'true', args: FILES };
    await failure(log.tasks([item, { command: 'false' }, item]));
    expect([pipe.lines[0], pipe.lines[1], pipe.lines.at(-1)]).toEqual([
      `• ${TITLE}…`,
      `• ${TITLE}`,
      `• ${TITLE} (not run)`,
    ]);
  });

  test('logs its whole line at debug level, which a short command does not', async () => {
    const { log, pipe } = onPipe({ level: 'debug' });
    await log.exec('true', FILES);
    await log.exec('true');
    expect(pipe.lines).toEqual([`• ${TITLE}…`, `  • true ${FILES.join(' ')}`, `• ${TITLE}`, '• true…', '• true']);
  });
});
