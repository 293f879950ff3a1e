import { describe, expect, test } from 'vitest';
import { anyFrame, sleep } from '../support/loggers';
import { finalScreen, PERMISSION, runPiped, until } from '../support/process';
import { cuedProgram, runCued } from './handshake';

const worker = (source) =>
  JSON.stringify(cuedProgram(`const { parentPort, workerData } = require('node:worker_threads'); ${source}`));
const WORKER = `const { Worker } = require('node:worker_threads');`;

describe('workers', () => {
  test('four at full speed count exactly, past 2^32', async () => {
    const counter = worker(`
      const progress = new bullets.SharedProgress(workerData);
      for (let n = 0; n < 1e6; n++) progress.advance(n % 2 ? 1 : 4999);`);
    const { stdout } = await runPiped(`${WORKER}
      const bar = log.progress('count');
      await Promise.all([1, 2, 3, 4].map(() => log.attach(new Worker(${counter}, { workerData: bar.share() }))));
      console.log(bar.position);`);
    expect(stdout).toBe('10000000000\n');
  });

  test('show their rows under the task, and those of one that dies are marked failed', async () => {
    const own = `const own = new Logger({ renderer: bullets.toPort(parentPort) });`;
    const screen = await finalScreen(
      `${WORKER}
      await log.task('good', () => log.attach(new Worker(${worker(`${own} await own.task('work', () => own.info('line'));`)})));
      await log.task('throws', () => log.attach(new Worker(${worker(`${own} own.spinner('work'); throw new Error('boom');`)})));
      const stuck = new Worker(${worker(`${own} own.spinner('work'); for (;;);`)});
      stuck.once('message', () => stuck.terminate());
      await log.task('terminated', () => log.attach(stuck));
      await log.attach(stuck);
      log.info('end');`,
      { env: { NO_COLOR: '1' } },
    );
    expect(screen.all).toEqual([
      ...['• good', '  • work', '    • line'],
      ...['• throws', '  ✗ work (unfinished)', '  ✗ attached source failed: boom'],
      ...['• terminated', '  ✗ work (error=its source ended)'],
      '• end',
    ]);
  });
});

describe('keepSpinning', () => {
  const LOGGER = 'const own = new Logger({ keepSpinning: true });';
  const BLOCK = `blockUntil('go');`;

  const framesIn = (text) => text.match(/[⠋⠙⠹⠸⠼⠴⠦⠧⠇⠏]/g)?.length ?? 0;

  async function seesFrames(run, count) {
    const frames = new Set();
    await until(() => frames.add(/[⠋⠙⠹⠸⠼⠴⠦⠧⠇⠏]/.exec(run.screen.text)?.[0] ?? '⠋').size >= count);
  }

  test.each([
    ['a CPU-bound loop', 'while (!released());'],
    [
      'execSync',
      `require('node:child_process').execSync('until [ -e go ]; do sleep 0.05; done', { cwd: new URL('.', import.meta.url) });`,
    ],
  ])('keeps spinners moving through %s, and lets the process end', async (_name, block) => {
    const run = runCued(
      `${LOGGER} own.info('before'); const spinner = own.spinner('work'); own.info('after'); ${block} spinner.success();`,
    );
    await seesFrames(run, 6);
    expect(anyFrame(run.screen.all)).toEqual(['• before', '@ work', '• after']);
    run.release();
    await run.exit;
    expect([run.screen.all, run.screen.fitToDieIn]).toEqual([['• before', '• work', '• after'], true]);
  });

  test('goes on after a busy machine has kept its thread waiting', async () => {
    // This runs in the painter's thread, and blocks it while its first timer is pending.
    const starve = `require('node:worker_threads').parentPort.once('message', () => process.nextTick(() => {
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 600);
    }));`;
    const run = runCued(`const threads = require('node:worker_threads');
      threads.Worker = class extends threads.Worker {
        constructor(source, options) { super(source + ${JSON.stringify(starve)}, options); }
      };
      ${LOGGER} const spinner = own.spinner('work'); ${BLOCK} spinner.success();`);
    await seesFrames(run, 4);
    run.release();
    await run.exit;
    expect(run.screen.all).toEqual(['• work']);
  });

  test('moves a bar that a worker advances', async () => {
    const slowly = worker(
      `const progress = new bullets.SharedProgress(workerData); for (let n = 0; n < 9; n++) { nap(30); progress.advance(); }`,
    );
    const run = runCued(`${WORKER} ${LOGGER}
      const bar = own.progress('bar', { total: 10 });
      new Worker(${slowly}, { workerData: bar.share() });
      ${BLOCK} bar.success();`);
    await run.sees(/90% +9\/10/);
    run.release();
    await run.exit;
    expect(run.screen.all).toEqual(['• bar']);
  });

  test('keeps bars aligned with each other', async () => {
    const run = runCued(`${LOGGER}
      const bars = ['a', 'a longer one'].map((message) => own.progress(message, { total: 10, initial: 5 }));
      await sleep(100);
      own.info('blocked');
      ${BLOCK}`);
    await run.sees('blocked');
    await seesFrames(run, 4);
    const [first, second] = run.screen.all.filter((line) => line.includes('━'));
    expect(first.indexOf('━')).toBe(second.indexOf('━'));
  });

  test('moves a bar whose unit is a function, which cannot be sent to a thread', async () => {
    const run = runCued(`${LOGGER}
      const bar = own.progress('bar', { total: 4, initial: 1, unit: (n) => n + ' eggs' });
      ${BLOCK} bar.success();`);
    await seesFrames(run, 4);
    expect(run.screen.text).toMatch(/^. bar ━+─+ +25%$/);
    run.release();
    await run.exit;
  });

  test('never mixes the writes of the two threads', async () => {
    const { screen, exit } = runCued(`${LOGGER}
      const spinners = [own.spinner('one'), own.spinner('two')];
      nap(300);
      // Around the moment at which the other thread takes over.
      for (let n = 0; n < 30; n++) { nap(110 + n); (n % 2 ? console.log : (text) => own.info(text.slice(2)))('• line ' + n); }
      for (const spinner of spinners) spinner.success();`);
    await exit;
    expect(screen.all).toEqual([...Array.from({ length: 30 }, (_, n) => `• line ${n}`), '• one', '• two']);
  });

  test.each([
    ['during suspend', `own.suspend(() => { require('node:fs').writeSync(1, 'theirs'); ${BLOCK} });`, []],
    [
      'while a child has the terminal',
      `require('node:child_process').execSync('printf theirs; until [ -e go ]; do sleep 0.05; done', { stdio: 'inherit', cwd: new URL('.', import.meta.url) });`,
      ['• work…'],
    ],
  ])('writes nothing %s', async (_name, block, before) => {
    const run = runCued(`${LOGGER} const spinner = own.spinner('work'); nap(300); ${block} spinner.success();`);
    await run.sees('theirs');
    const writes = run.screen.writes.length;
    await sleep(400);
    expect(run.screen.writes).toHaveLength(writes);
    run.release();
    await run.exit;
    expect(run.screen.all).toEqual([...before, 'theirs', '• work']);
  });

  test('writes nothing after a resize that the main thread has not seen', async () => {
    const run = runCued(
      `${LOGGER} own.info('history'); const spinner = own.spinner('a message that is long enough');
      blockUntil('resized'); mark('resized'); nap(400); mark('waited'); spinner.success('done');`,
    );
    await seesFrames(run, 3);
    run.resize(20, 12);
    run.cue('resized');
    await run.exit;
    const [, written] = /;resized(.*);waited/s.exec(run.screen.writes.join(''));
    // One frame may have been on its way.
    expect(framesIn(written)).toBeLessThan(2);
    expect(run.screen.all).toEqual(['• history', '• done']);
  });

  test('has no effect where threads are not allowed', async () => {
    const flags = PERMISSION;
    const screen = await finalScreen(
      `${LOGGER} const spinner = own.spinner('work'); busy(200); spinner.success();`,
      { flags },
    );
    expect(screen.all).toEqual(['• work']);
    expect(framesIn(screen.writes.join(''))).toBe(1);
  });
});
