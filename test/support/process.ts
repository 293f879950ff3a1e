import { spawn as spawnChild } from 'node:child_process';
import { mkdtempSync, readSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { StringDecoder } from 'node:string_decoder';
import { pathToFileURL } from 'node:url';
import { spawn } from '@lydell/node-pty';
import { expect, onTestFinished, vi } from 'vitest';
import { Screen } from './screen';

export const DIST = pathToFileURL(resolve('dist')).href;

/** What every test program begins with. */
const PRELUDE = `
import * as bullets from '${DIST}/index.js';
import { createRequire } from 'node:module';
const { log, Logger, UpdatableLogger } = bullets;
const require = createRequire(import.meta.url);
const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
const busy = (ms) => { for (const end = Date.now() + ms; Date.now() < end; ); };
const stayAlive = () => setInterval(() => {}, 1000);
// The test lets the program go on by making a file, which even a blocked thread can see.
const released = () => require('node:fs').existsSync(new URL('go', import.meta.url));
const release = async () => { while (!released()) await sleep(10); };
`;

/** Fails the test if a program has warned of a fault in the library, unless its environment says that one is expected. */
function forbidFaults(env, output) {
  if (!env.FAULT_EXPECTED) onTestFinished(() => expect(output()).not.toContain('bullets-log: internal error'));
}

/** A folder that is removed when the test ends. */
export function scratch() {
  const folder = mkdtempSync(join(tmpdir(), 'bullets-test-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** Saves a program that uses the built package. */
export function program(source) {
  const file = join(scratch(), 'program.mjs');
  writeFileSync(file, PRELUDE + source);
  return file;
}

export const releaseProgram = (file) => writeFileSync(join(file, '../go'), '');
export const until = (condition) => vi.waitUntil(condition, { timeout: 30_000, interval: 10 });

/**
 * node-pty closes its end 200 ms after the program has exited, whether or not all output was read, and libuv can take
 * a hang-up for the end of the data. On a busy machine either loses the last lines, so they are read before the close.
 */
function readAllBeforeClosing({ _socket: socket, fd }, onData) {
  const destroy = socket._destroy;
  socket._destroy = (...args) => {
    const buffer = Buffer.alloc(65_536);
    try {
      for (let size = readSync(fd, buffer); size > 0; size = readSync(fd, buffer)) {
        onData(buffer.subarray(0, size));
      }
    } catch (error) {
      // Both mean that nothing is left.
      if (error.code !== 'EIO' && error.code !== 'EAGAIN') throw error;
    }
    destroy.apply(socket, args);
  };
}

/** Runs a command in a real pty that is shown on an emulated screen. */
export function inPty(command, args, { columns = 60, rows = 12, env = {} } = {}) {
  const screen = new Screen(columns, rows);
  const pty = spawn(command, args, {
    cols: columns,
    rows,
    name: 'xterm-256color',
    env: { ...process.env, ...env },
    // The socket's own decoder would be flushed at a hang-up, and so break a character whose last bytes are still unread.
    encoding: null,
  });
  const decoder = new StringDecoder();
  const show = (bytes) => screen.write(decoder.write(bytes));
  pty.onData(show);
  readAllBeforeClosing(pty, show);
  forbidFaults(env, () => screen.writes.join(''));
  let running = true;
  const exit = new Promise((done) =>
    pty.onExit((ending) => {
      running = false;
      done(ending);
    }),
  );
  onTestFinished(() => running && pty.kill('SIGKILL'));
  return {
    screen,
    exit,
    type: (keys) => pty.write(keys),
    kill: (signal) => pty.kill(signal),
    resize(newColumns, newRows) {
      screen.resize(newColumns, newRows);
      pty.resize(newColumns, newRows);
    },
    sees: (text) =>
      until(() => (typeof text === 'string' ? screen.text.includes(text) : text.test(screen.text))).catch(() => {
        throw new Error(`never saw ${text} in:\n${screen.text}`);
      }),
  };
}

/** Runs a program in a real pty. */
export function runInPty(source, { flags = [], ...options } = {}) {
  const file = program(source);
  return { ...inPty(process.execPath, [...flags, file], options), release: () => releaseProgram(file) };
}

/** The screen that a program leaves. */
export async function finalScreen(source, options) {
  const { screen, exit } = runInPty(source, options);
  await exit;
  return screen;
}

/** Runs a command with pipes for its output. */
export function piped(command, args, env = {}) {
  const child = spawnChild(command, args, { env: { ...process.env, ...env }, stdio: ['ignore', 'pipe', 'pipe'] });
  const result = { stdout: '', stderr: '' };
  forbidFaults(env, () => result.stdout + result.stderr);
  for (const name of ['stdout', 'stderr']) {
    child[name].setEncoding('utf8').on('data', (text) => {
      result[name] += text;
    });
  }
  return new Promise((done) => child.on('close', (code, signal) => done({ ...result, code, signal })));
}

export const runPiped = (source, { flags = [], env } = {}) =>
  piped(process.execPath, [...flags, program(source)], env);

/** The flags for Node's permission model, with reading allowed. */
export const PERMISSION = [
  process.allowedNodeEnvironmentFlags.has('--permission') ? '--permission' : '--experimental-permission',
  '--allow-fs-read=*',
  '--no-warnings',
];

/** The shell's words for running a program. */
export const nodeCall = (file) => `"${process.execPath}" "${file}"`;

/** An interactive bash with job control, once it has shown its prompt. */
export async function inShell(env = {}) {
  const shell = inPty('bash', ['--norc', '--noprofile'], {
    columns: 200,
    rows: 24,
    env: { PS1: 'ready> ', HISTFILE: '', ...env },
  });
  await shell.sees('ready>');
  return shell;
}
