import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { describe, expect, test } from 'vitest';
import { DIST, finalScreen, piped, program, runPiped } from '../support/process';
import { expectLines } from '../support/screen';

const shell = (source, rest) =>
  piped('bash', ['-c', `"${process.execPath}" "${program(source)}" ${rest}; exit \${PIPESTATUS[0]}`]);

/** A reader that stops after the first line, so that the pipe fills up. */
const SLOW_READER = '2>&1 | (read -r line; echo "$line"; sleep 0.3; cat)';

describe('pipes', () => {
  test.each([
    [`log.fatal('last')`, 1],
    [`log.error('last'); process.exit(3)`, 3],
  ])('%s behind a slow reader delivers every line', async (ending, code) => {
    const result = await shell(`for (let n = 0; n < 50000; n++) log.info('line ' + n); ${ending}`, SLOW_READER);
    expect([result.code, result.stdout.split('\n').length, result.stdout.slice(-7)]).toEqual([
      code,
      50_002,
      '✗ last\n',
    ]);
  });

  test.each([
    ['a first console.log', `console.log('first')`],
    [
      'a Node child',
      // The child stays until we are gone, because its exit would make the pipe blocking again.
      `const code = 'console.log("first"); process.send("printed"); process.on("disconnect", () => {})';
      const child = require('node:child_process').spawn(process.execPath, ['-e', code], { stdio: ['ignore', 1, 2, 'ipc'] });
      await new Promise((done) => child.once('message', done))`,
    ],
    ["somebody's backlog", `console.log('first'); console.error('y'.repeat(200000))`],
  ])('every line arrives though %s has made the pipe non-blocking', async (_name, other) => {
    const source = `log.info('start'); ${other}; for (let n = 0; n < 3000; n++) log.info('line ' + n + 'x'.repeat(50)); log.fatal('last');`;
    const { stdout } = await shell(source, SLOW_READER);
    expect([stdout.match(/^• line \d+x{50}$/gm).length, stdout.slice(-7)]).toEqual([3000, '✗ last\n']);
  });

  test('lines go through a write method that the program has patched', async () => {
    const { stdout, stderr } = await runPiped(
      `log.info('before'); process.stderr.write = (text) => process.stdout.write(text); log.info('after');`,
    );
    expect([stderr, stdout]).toEqual(['• before\n', '• after\n']);
  });

  test('lines arrive while the program mocks the file system', async () => {
    const { stderr } = await runPiped(
      `log.info('before'); require('${createRequire(import.meta.url).resolve('mock-fs')}')({}); log.info('mocked');`,
    );
    expect(stderr).toBe('• before\n• mocked\n');
  });

  test('a signal in the middle of a long write loses nothing', async () => {
    const source = `
      process.on('SIGUSR2', () => {});
      require('node:fs').writeSync(1, process.pid + '\\n');
      log.info('x'.repeat(1e6));
      log.fatal('last');`;
    const reader = '2>&1 | (read pid; dd bs=1 count=4 2>/dev/null; kill -USR2 $pid; sleep 0.1; cat)';
    expect((await shell(source, reader)).stdout === `• ${'x'.repeat(1e6)}\n✗ last\n`).toBe(true);
  });

  const CHATTY = `
    const out = new Logger(process.stdout);
    for (let n = 0; n < 50000; n++) { out.info('line ' + n); if (n % 10000 === 0) await sleep(20); }
    await sleep(20);
    console.error('still alive');`;

  test('a closed pipe ends the output, not the program', async () => {
    expect(await shell(CHATTY, '| head -1')).toMatchObject({
      code: 0,
      stdout: '• line 0\n',
      stderr: 'still alive\n',
    });
  });

  test.runIf(existsSync('/dev/full'))('a full disk ends the output, not the program', async () => {
    expect(await shell(CHATTY, '> /dev/full')).toMatchObject({ code: 0, stderr: 'still alive\n' });
    const file = `new Logger(require('node:fs').createWriteStream('/dev/full')).info('x'); await sleep(100);`;
    expect(await runPiped(file)).toMatchObject({ code: 0, stderr: '' });
  });
});

describe('load', () => {
  test('importing touches nothing', async () => {
    const probe = (load) => `
      const touched = [];
      for (const name of ['stdin', 'stdout', 'stderr']) Object.defineProperty(process, name, { get: () => touched.push(name) });
      for (const name of ['setTimeout', 'setInterval', 'setImmediate']) globalThis[name] = () => touched.push(name);
      process.on('newListener', (name) => touched.push(name));
      const symbols = Object.getOwnPropertySymbols(globalThis).length;
      Promise.resolve(${load}).then(() => {
        const loaded = process.moduleLoadList.filter((name) => /NativeModule (child_process|worker_threads|readline)$/.test(name));
        require('fs').writeSync(1, JSON.stringify([touched, loaded, Object.getOwnPropertySymbols(globalThis).length - symbols]));
      });`;
    for (const load of [`import('${DIST}/index.js')`, `require('./dist/index.cjs')`]) {
      expect((await piped(process.execPath, ['-e', probe(load)])).stdout).toBe('[[],[],0]');
    }
  });

  test.each([
    ['import', 'log'],
    ['require', `require(${JSON.stringify(resolve('dist/index.cjs'))}).log`],
  ])('the width library, which the build evaluates late, measures wide text after %s', async (_name, logger) => {
    const screen = await finalScreen(`${logger}.spinner('日'.repeat(30)).success();`, { columns: 21 });
    // The spinner, a space and the ellipsis leave 18 cells.
    expect(screen.writes.join('').match(/日+…/)?.[0]).toBe(`${'日'.repeat(9)}…`);
  });

  test('50 loggers and 10,000 spinners raise no warning, and leave no listener, timer or patch behind', async () => {
    const screen = await finalScreen(`
      const child = require('node:child_process');
      const { signal } = new AbortController();
      const listeners = (target) => target.eventNames().map((name) => String(name) + target.listenerCount(name)).sort();
      let timers = 0;
      const { setInterval: start, clearInterval: stop } = globalThis;
      globalThis.setInterval = (...args) => (timers++, start(...args));
      globalThis.clearInterval = (timer) => (timers--, stop(timer));
      const state = () => [
        ...[process.stdout, process.stderr, process].map((target) => listeners(target).join()),
        require('node:events').getEventListeners(signal, 'abort').length, timers,
        process.stdout.write, process.stderr.write, child.execSync, require('node:diagnostics_channel').hasSubscribers('child_process'), process.binding('spawn_sync').spawn,
      ];
      let warnings = 0;
      process.on('warning', () => warnings++);
      const before = state();
      const loggers = Array.from({ length: 50 }, (_, n) => new Logger({ stream: n % 2 ? process.stdout : process.stderr, hideCursor: true }));
      const spinners = Array.from({ length: 10000 }, (_, n) => loggers[n % 50].spinner('job ' + n, { signal }));
      const changed = state().some((part, n) => part !== before[n]);
      await sleep(200);
      for (const spinner of spinners) spinner.success();
      const restored = () => state().every((part, n) => part === before[n]);
      for (let tries = 0; tries < 100 && !restored(); tries++) await sleep(10);
      console.log(JSON.stringify({ warnings, changed, restored: restored() }));`);
    const jobs = Array.from({ length: 10_000 }, (_, n) => `• job ${n}`);
    expectLines(screen.all, [...jobs, '{"warnings":0,"changed":true,"restored":true}']);
  });

  // The benchmark gives the figures for a million of each. This only tells flat from growing: a leak of even
  // one small object a turn would be several times the bound.
  test.each([
    ['lines under a spinner', `const spinner = log.spinner('s');`, `log.info('line ' + n)`],
    ['finished spinners', '', `log.spinner('s' + n).success()`],
    [
      'finished spinners under a running one',
      `log.spinner('s'); log.increasePadding();`,
      `log.spinner('s' + n).success()`,
    ],
    ['handles', '', `log.infoHandle('h' + n).progress(1, 2).success()`],
    [
      'updates to a stalled stream',
      `stream._write = () => {}; const spinner = log.spinner('s');`,
      `spinner.updateMessage('u' + n)`,
    ],
  ])('memory stays flat over %s', async (_name, setUp, step) => {
    const source = `{
      const stream = Object.assign(new (require('node:stream').Writable)({ write: (_c, _e, done) => done() }), { isTTY: true, columns: 80, rows: 10 });
      const log = new UpdatableLogger(stream);
      ${setUp}
      const heap = async () => { await sleep(1); gc(); return process.memoryUsage().heapUsed; };
      const run = () => { for (let n = 0; n < 100000; n++) ${step}; };
      const before = await heap();
      run();
      console.log((await heap()) - before);
    }`;
    expect(Number.parseInt((await runPiped(source, { flags: ['--expose-gc'] })).stdout, 10)).toBeLessThan(2e6);
  });
});
