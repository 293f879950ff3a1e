import { createRequire } from 'node:module';
import { describe, expect, test } from 'vitest';
import { anyFrame, sleep } from '../support/loggers';
import {
  DIST,
  finalScreen,
  inShell,
  PERMISSION,
  releaseProgram,
  runInPty,
  runPiped,
  until,
} from '../support/process';
import { cue, cuedProgram, NEVER_IDLE, runCued, STOP, STOPPABLE_MACOS } from './handshake';

const NO_COLOR = { env: { NO_COLOR: '1' } };

describe('one terminal, many writers', () => {
  test('console, stdout, stderr and both builds share it', async () => {
    const screen = await finalScreen(`
      const other = new (require(new URL('${DIST}/index.cjs').pathname).UpdatableLogger)(process.stdout);
      const handle = other.infoHandle('cjs on stdout');
      const spinner = log.spinner('esm on stderr');
      console.log('log');
      await sleep(100);
      console.error('error');
      await new Promise((done) => process.stdout.write(Buffer.from('buffer\\n'), done));
      require('node:child_process').execSync('true');
      await log.task('task', async () => other.info('nested'));
      handle.success('handle done');
      spinner.success('spinner done');`);
    expect(screen.all).toEqual([
      '• handle done',
      '• spinner done',
      'log',
      'error',
      'buffer',
      '• task',
      '  • nested',
    ]);
  });

  test('the lines of a plain and a JSON logger are not drawn over', async () => {
    const screen = await finalScreen(`
      const spinner = log.spinner('spinner');
      new Logger({ renderer: 'plain' }).info('plain');
      new Logger({ renderer: 'json', stream: process.stdout }).info('json');
      await sleep(100);
      spinner.success();`);
    expect(screen.lines).toEqual(['• spinner', '• plain', expect.stringContaining('"message":"json"')]);
  });

  test("pino's lines join the log if it is given process.stdout", async () => {
    const screen = await finalScreen(`
      const pino = require('${createRequire(import.meta.url).resolve('pino')}')({ base: null, timestamp: false }, process.stdout);
      const spinner = log.spinner('spinner');
      for (const message of 'abc') { pino.info(message); await sleep(100); }
      spinner.success();`);
    expect(screen.all).toEqual(['• spinner', ...[...'abc'].map((message) => `{"level":30,"msg":"${message}"}`)]);
  });

  test('a readline question is not drawn over', async () => {
    const run = runInPty(`
      const spinner = log.spinner('spinner');
      const prompt = require('node:readline/promises').createInterface(process.stdin, process.stdout);
      const name = await prompt.question('Name? ');
      prompt.close();
      await sleep(200);
      spinner.success('hello ' + name);`);
    await run.sees('Name?');
    run.type('Ad');
    await run.sees('Name? Ad');
    await sleep(250);
    expect(run.screen.all).toEqual(['Name? Ad']);
    run.type('a\r');
    await run.exit;
    expect(run.screen.all).toEqual(['Name? Ada', '• hello Ada']);
  });

  test('a typed Enter leaves at most a stale row', async () => {
    const run = runInPty(
      `const spinner = log.spinner('spinner'); log.info('line');
      await new Promise((done) => process.stdin.once('data', done));
      process.stdin.destroy();
      await sleep(100);
      spinner.success();`,
    );
    await run.sees('line');
    run.type('\r');
    await run.exit;
    expect(anyFrame(run.screen.all)).toEqual(['@ spinner', '• spinner', '• line']);
  });
});

describe('a child that inherits the terminal', () => {
  const SCRIPT = JSON.stringify('echo one; sleep 0.15; printf two');
  const execa = import.meta.resolve('execa');

  test.each([
    ['imported execSync', `imported(${SCRIPT}, { stdio: 'inherit' })`, []],
    ['execSync taken from require earlier', `execSync(${SCRIPT}, { stdio: 'inherit' })`, []],
    ['spawnSync with descriptors', `spawnSync('sh', ['-c', ${SCRIPT}], { stdio: [0, 2, 'pipe'] })`, []],
    [
      'spawn',
      `await new Promise((done) => spawn('sh', ['-c', ${SCRIPT}], { stdio: [null, process.stdout] }).on('close', done))`,
      [],
    ],
    ['execa', `await execa('sh', ['-c', ${SCRIPT}], { stdio: 'inherit' })`, []],
    ['execSync, without the native hook', `imported(${SCRIPT}, { stdio: 'inherit' })`, ['--pending-deprecation']],
  ])('is not drawn over: %s', async (_name, call, flags) => {
    const source = `
      import { execSync as imported } from 'node:child_process';
      import { execa } from '${execa}';
      const { execSync, spawn, spawnSync } = require('node:child_process');
      const spinner = log.spinner('spinner');
      ${call};
      await sleep(100);
      spinner.success();`;
    expect((await finalScreen(source, { flags })).all).toEqual(['• spinner…', 'one', 'two', '• spinner']);
  });

  test('prints below the heading of the task that started it', async () => {
    const screen = await finalScreen(`
      log.spinner('other');
      await log.task('outer', () => log.task('inner', () => require('node:child_process').execSync('echo theirs', { stdio: 'inherit' })));`);
    expect(screen.all.slice(0, 6)).toEqual([
      '• other…',
      '• outer…',
      '  • inner…',
      'theirs',
      '  • inner',
      '• outer',
    ]);
  });

  test('leaves one line for a row, however many children run, and another when its text changes', async () => {
    const screen = await finalScreen(`
      const run = () => require('node:child_process').execSync('true', { stdio: 'inherit' });
      const spinner = log.spinner('first');
      run(); run();
      spinner.updateMessage('second');
      run(); run();
      log.suspend(() => { spinner.updateMessage('suspended'); run(); });
      spinner.success('done');`);
    expect(screen.all).toEqual(['• first…', '• second…', '• done']);
  });

  const SERVER = `const spinner = log.spinner('start');
    const server = require('node:child_process').spawn('sleep', ['600'], { stdio: 'inherit' });`;

  test('keeps the order of a throttled update and a later line', async () => {
    const screen = await finalScreen(`${SERVER}
      for (const n of [1, 2, 3, 4, 5]) spinner.updateMessage('step ' + n);
      log.info('line');
      spinner.success('done');
      server.kill();`);
    expect(screen.all.slice(-3)).toEqual(['• step 5…', '• line', '• done']);
  });

  test('does not make a line show a secret that was added before it was printed', async () => {
    const screen = await finalScreen(`${SERVER}
      new bullets.HandleGroup(log.infoHandle('batch')).updateEach(() => { spinner.updateMessage('batched tok-1'); log.redact('tok-1'); });
      for (const n of [1, 2, 3, 4, 5]) spinner.updateMessage(n < 5 ? 'step ' + n : 'throttled tok-2');
      log.redact('tok-2');
      log.info('line');
      server.kill();`);
    expect(screen.text).not.toContain('tok-');
    expect(screen.all).toEqual(expect.arrayContaining(['• batched ***…', '• throttled ***…']));
  });

  test('does not hide the rows that start while it runs, also after a delay', async () => {
    const run = runInPty(`
      const first = log.spinner('first');
      const server = require('node:child_process').spawn('sleep', ['600'], { stdio: 'inherit' });
      first.success();
      log.spinner('later').updateMessage('changed');
      log.spinner('quick', { delay: 600_000 }).stop();
      log.spinner('delayed', { delay: 50 });
      await release();
      server.kill();
      stayAlive();`);
    const plain = ['• first…', '• first', '• later…', '• changed…', '• delayed…'];
    await run.sees('delayed');
    expect(run.screen.all).toEqual(plain);
    run.release();
    await run.sees(/[^•] delayed/);
    expect(anyFrame(run.screen.all)).toEqual([...plain, '@ changed', '@ delayed']);
  });

  test('lets the rows animate again if it cannot be started', async () => {
    const run = runInPty(`
      log.spinner('spinner');
      require('node:child_process').spawn('no-such-program', { stdio: 'inherit' }).on('error', () => log.info('failed'));
      stayAlive();`);
    await run.sees(/failed\n. spinner/);
    expect(anyFrame(run.screen.all)).toEqual(['• spinner…', '• failed', '@ spinner']);
  });
});

describe('the terminal changes', () => {
  test.each([
    ['while idle', 'await release();'],
    ['in a busy loop', 'while (!released()) bar.advance(0.000001);'],
  ])('a terminal that is narrowed %s shows no stale row', async (_name, wait) => {
    const run = runCued(`
      log.info('history');
      const bar = log.progress('a message that is long enough', { total: 1e9 });
      // A frame that is on its way during the resize would be drawn for the wrong width.
      blockUntil('resized');
      ${wait}
      bar.success('done');`);
    await run.sees('enough');
    run.resize(24, 12);
    run.cue('resized');
    await run.sees('…');
    run.release();
    await run.exit;
    expect(run.screen.all).toEqual(['• history', '• done']);
  });

  test.each([
    ['a spinner', `const row = log.spinner('row'); await cue('stop'); ${STOP} await release();`],
    [
      'a busy loop',
      `const row = log.progress('row'); while (!cued('stop')) row.advance(); ${STOP} while (!released()) row.advance();`,
    ],
    ['a handle', `const row = log.infoHandle('row'); await cue('stop'); ${STOP} await release();`],
    [
      'a spinner that the background painter moves',
      // The update gives that thread a new scene, so that it is not about to write. The nap lets its timer run first.
      `const row = new Logger({ keepSpinning: true }).spinner('row'); blockUntil('stop');
      row.updateMessage('row.'); nap(20); ${STOP} nap(200);`,
    ],
    [
      'a hidden cursor',
      `const row = new Logger({ hideCursor: true }).spinner('row'); await cue('stop'); ${STOP} await release();`,
    ],
    [
      'macOS (simulated)',
      `${STOPPABLE_MACOS} const row = log.spinner('row'); await cue('stop'); stayAlive(); ${STOP} await resumed;`,
    ],
  ])("after Ctrl-Z and fg with %s, the shell's lines survive", async (name, start) => {
    const file = cuedProgram(`${start} row.success('finished'); process.exit();`);
    const shell = await inShell();
    const hasPainter = name.includes('painter');
    shell.type(`"${process.execPath}" "${file}"\r`);
    await shell.sees(hasPainter ? /^[⠼⠴⠦⠧⠇⠏] row/m : /^. row/m);
    cue(file, 'stop');
    await shell.sees(/Stopped.*\nready>/);
    expect(shell.screen.cursorHidden).toBe(false);
    shell.type('echo $((6 * 7))\r');
    await shell.sees(/42\nready>/);
    // Released while it is stopped, the program's own timer is the first thing to run afterwards.
    releaseProgram(file);
    // The shortest stop that each thread looks for.
    await sleep(hasPainter ? 400 : 50);
    shell.type('fg\r');
    await shell.sees(/finished\nready>/);
    expect(shell.screen.all.slice(-6)).toEqual([
      'ready> echo $((6 * 7))',
      '42',
      'ready> fg',
      `"${process.execPath}" "${file}"`,
      '• finished',
      'ready>',
    ]);
  });

  test('work on every thread is not mistaken for a stop under --permission', async () => {
    const screen = await finalScreen(
      `${NEVER_IDLE} const spinner = log.spinner('spinner');
      for (let n = 0; n < 6; n++) {
        await Promise.all(Array.from({ length: 16 }, () => new Promise((done) => require('node:crypto').pbkdf2('a', 'b', 2000, 8, 'sha1', done))));
        for (let turn = 0; turn < 5; turn++) { globalThis.junk = Array.from({ length: 2e5 }, () => ({})); gc(); }
        require('node:vm').runInThisContext('0', { timeout: 1000 });
        await sleep(90);
      }
      spinner.success();`,
      { flags: [...PERMISSION, '--expose-gc'] },
    );
    expect(screen.all).toEqual(['• spinner']);
  });

  test('blocking work is not mistaken for a stop', async () => {
    const screen = await finalScreen(`
      const spinner = log.spinner('spinner');
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 700);
      await sleep(100);
      require('node:child_process').execSync('sleep 0.7');
      spinner.success();`);
    expect(screen.all).toEqual(['• spinner']);
  });
});

describe('the process ends', () => {
  test.each([
    ['Ctrl-C', 'stayAlive()', (run) => run.type('\x03'), 2],
    ['Ctrl-C in a busy loop', 'for (;;);', (run) => run.type('\x03'), 2],
    ['SIGTERM', 'stayAlive()', (run) => run.kill('SIGTERM'), 15],
    ['SIGKILL', 'stayAlive()', (run) => run.kill('SIGKILL'), 9],
  ])('by %s, as it would without us', async (_name, wait, end, signal) => {
    const run = runInPty(`log.spinner('spinner'); log.info('last line'); ${wait}`);
    await run.sees('last line');
    end(run);
    expect((await run.exit).signal).toBe(signal);
    expect(anyFrame(run.screen.all).slice(0, 2)).toEqual(['@ spinner', '• last line']);
    expect([run.screen.cursorHidden, run.screen.terminal.modes.wraparoundMode]).toEqual([false, true]);
  });

  test.each([
    ['SIGINT', 2],
    ['SIGTERM', 15],
    ['SIGHUP', 1],
  ])('by %s with hideCursor, and the cursor is back', async (name, signal) => {
    const run = runInPty(`new Logger({ hideCursor: true }).spinner('spinner'); stayAlive();`);
    await until(() => run.screen.cursorHidden);
    run.kill(name);
    expect([(await run.exit).signal, run.screen.fitToDieIn]).toEqual([signal, true]);
  });

  test('by a signal that came during synchronous work with hideCursor', async () => {
    const run = runInPty(`
      const spinner = new Logger({ hideCursor: true }).spinner('spinner');
      process.kill(process.pid, 'SIGINT');
      busy(50);
      spinner.success();`);
    expect([(await run.exit).signal, run.screen.cursorHidden]).toEqual([2, false]);
  });

  test.each([false, true])("when the program's own handler says so (hideCursor: %s)", async (hideCursor) => {
    const run = runInPty(`
      process.once('SIGINT', async () => {
        const others = process.listenerCount('SIGINT');
        await sleep(200);
        spinner.warning('cleaned up, other listeners: ' + others);
        process.exit(42);
      });
      const spinner = new Logger({ hideCursor: ${hideCursor}, color: false }).spinner('spinner');
      stayAlive();`);
    await run.sees('spinner');
    run.type('\x03');
    expect((await run.exit).exitCode).toBe(42);
    expect([run.screen.all, run.screen.fitToDieIn]).toEqual([['⚠ cleaned up, other listeners: 0'], true]);
  });

  test('by an uncaught error, whose stack is whole', async () => {
    const run = runInPty(
      `log.spinner('spinner'); await sleep(100); function culprit() { throw new Error('boom'); } culprit();`,
      NO_COLOR,
    );
    expect((await run.exit).exitCode).toBe(1);
    expect(run.screen.lines[0]).toBe('✗ spinner (unfinished)');
    expect(run.screen.text).toMatch(/\nError: boom\n {4}at culprit .*\nNode\.js v[\d.]+$/s);
  });

  test('by itself, in spite of a forgotten spinner, with the last state drawn', async () => {
    const source = `
      const quiet = new UpdatableLogger({ hideCursor: true });
      const handle = quiet.infoHandle('handle');
      const bar = quiet.progress('bar', { total: 2000 });
      quiet.spinner('forgotten');
      for (let n = 1; n <= 999; n++) { handle.updateMessage('handle ' + n); bar.advance(); }`;
    const screen = await finalScreen(source, NO_COLOR);
    expect(screen.all).toEqual(['• handle 999', '⚠ bar 49% 999/2.0K (unfinished)', '⚠ forgotten (unfinished)']);
    expect(screen.fitToDieIn).toBe(true);
    expect((await runPiped(source)).stderr).toMatch(/⚠ forgotten \(unfinished\)\n/);
  });

  test.each([
    ['by itself', '', '⚠'],
    ['by process.exit()', 'process.exit(1)', '✗'],
    ['by an uncaught error', `throw 'boom'`, '✗'],
  ])('%s, and a row that an exit handler starts is not left as a frame', async (name, end, bullet) => {
    const source = `process.on('exit', () => { log.spinner('done').success(); log.spinner('late'); }); ${end}`;
    expect((await finalScreen(source, NO_COLOR)).all.slice(0, 2)).toEqual([
      '• done',
      `${bullet} late (unfinished)`,
    ]);
    // After an uncaught error nothing more runs, so a log that only appends ends with the row's start.
    const last = name.includes('uncaught') ? '' : `${bullet} late (unfinished)\n`;
    expect((await runPiped(source)).stderr).toContain(`• done…\n• done\n• late…\n${last}`);
  });

  test("with a handle's last update drawn, though nothing runs", async () => {
    const source = `const handle = log.infoHandle('0'); for (let n = 1; n <= 99; n++) handle.updateMessage('n=' + n); process.exit();`;
    expect((await finalScreen(source)).all).toEqual(['• n=99']);
    expect((await runPiped(source)).stderr).toMatch(/• n=99\n$/);
  });
});
