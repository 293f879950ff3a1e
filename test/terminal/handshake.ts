// Lets a test and its program wait for each other, so that no test depends on how fast the machine is.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { inPty, program, releaseProgram, until } from '../support/process';

/**
 * Functions for the program. `mark(name)` sets the terminal's title, which reaches the test in order with the output
 * and changes nothing on the screen. `cue(name)` waits for the test's `cue`, and `blockUntil(name)` does so without
 * letting the event loop turn. `turns()` waits until our signal listeners have had the time to leave.
 */
const HANDSHAKE = `
const mark = (name) => require('node:fs').writeSync(2, '\\x1b]0;' + name + '\\x07');
const nap = (ms) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms);
const cued = (name) => require('node:fs').existsSync(new URL(name, import.meta.url));
const cue = async (name) => { while (!cued(name)) await sleep(10); };
const blockUntil = (name) => { while (!cued(name)) nap(5); };
const turns = async () => { for (let n = 0; n < 3; n++) await new Promise(setImmediate); };
`;

/** Marks `read 1`, `read 2` and so on when `discardInput` has read that many times what was typed. */
export const MARK_READS = `{
  const fs = require('node:fs');
  const { readSync } = fs;
  let reads = 0;
  fs.readSync = (descriptor, ...rest) => {
    const size = readSync(descriptor, ...rest);
    if (require('node:tty').isatty(descriptor)) setImmediate(mark, 'read ' + ++reads);
    return size;
  };
}`;

/** Without /proc, a long idle time counts as a stop. This keeps a busy machine from causing one. */
export const NEVER_IDLE = `Object.defineProperty(performance, 'nodeTiming', { value: { idleTime: 0 } });`;

/**
 * Simulates macOS for a job that is going to be stopped. There, a timer that runs before the SIGCONT listener may
 * miss the stop (stops.test.ts covers that), so the ticker waits for `resumed`.
 */
export const STOPPABLE_MACOS = `Object.defineProperty(process, 'platform', { value: 'darwin' }); ${NEVER_IDLE}
  const resumed = new Promise((done) => process.once('SIGCONT', () => setImmediate(done)));
  { const every = setInterval; globalThis.setInterval = (tick, ms) => every(() => resumed.then(tick), ms); }`;

/** Stops the job as Ctrl-Z does, but never in the middle of a frame, where no program can notice it in time. */
export const STOP = `process.kill(process.pid, 'SIGTSTP');`;

/** Saves a program that has those functions. */
export const cuedProgram = (source) => program(HANDSHAKE + source);

/** Ends the program's wait for `name`. */
export const cue = (file, name) => writeFileSync(join(file, '..', name), '');

/** Waits until the program on this terminal has called `mark(name)`, and all its earlier output is on the screen. */
export const marked = ({ screen }, name) => until(() => screen.writes.join('').includes(`\x1b]0;${name}\x07`));

/** Runs such a program in a pty. */
export function runCued(source, options) {
  const file = cuedProgram(source);
  const run = inPty(process.execPath, [file], options);
  return { ...run, release: () => releaseProgram(file), cue: (name) => cue(file, name) };
}
