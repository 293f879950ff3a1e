// Patches, listeners and the keyboard are taken only while they are needed, and are restored afterwards.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { DIST, finalScreen, inPty, nodeCall, program, runInPty, scratch, until } from '../support/process';
import { MARK_READS, marked, NEVER_IDLE, runCued } from './handshake';

const on = (platform) => `Object.defineProperty(process, 'platform', { value: '${platform}' });`;
const DASHBOARD = `import { dashboard } from '${DIST}/dashboard.js'; log.configure({ renderer: dashboard() });`;
const SIGNALS = `process.eventNames().filter((name) => /^SIG(?!WINCH)/.test(String(name))).join()`;

describe('the patches', () => {
  test.each([
    [
      [],
      `[require('node:diagnostics_channel').hasSubscribers('child_process'), process.binding('spawn_sync').spawn]`,
    ],
    [['--pending-deprecation'], '[children.execSync, execSync]'],
  ])('with the flags %j are on while a row runs, and off after it', async (flags, functions) => {
    const screen = await finalScreen(
      `import { execSync } from 'node:child_process';
      const children = require('node:child_process');
      const look = () => [...${functions}, console.log];
      const [before, spinner] = [look(), log.spinner('work')];
      const during = look();
      spinner.stop();
      for (const now of [during, look()]) console.log(now.map((each, index) => each === before[index]).join());`,
      { flags },
    );
    expect(screen.all).toEqual(['false,false,true', 'true,true,true']);
  });

  test("are on the module's functions where the runtime does not spawn through Node's binding", async () => {
    const screen = await finalScreen(`Object.defineProperty(process.versions, 'bun', { value: '1' });
      const children = require('node:child_process');
      const [before, spinner] = [children.execSync, log.spinner('work')];
      spinner.success('patched: ' + (children.execSync !== before));`);
    expect(screen.all).toEqual(['• patched: true']);
  });

  test('do not load child_process for a program that starts no child', async () => {
    const screen = await finalScreen(`await log.task('work', () => {});
      console.log(process.moduleLoadList.filter((name) => /Module (child_process|dgram|worker_threads)$/.test(name)).length);`);
    expect(screen.all).toEqual(['• work', '0']);
  });

  test('pass an invalid chunk on, so that the stream throws its own error', async () => {
    const screen = await finalScreen(`const spinner = log.spinner('work');
      try { process.stdout.write(7); } catch (error) { spinner.success(error.code); }`);
    expect(screen.all).toEqual(['• ERR_INVALID_ARG_TYPE']);
  });

  test("cover a console that does not write through process.stdout, such as Bun's", async () => {
    const screen = await finalScreen(`Object.defineProperty(process.versions, 'bun', { value: '1' });
      console.log = (...words) => require('node:fs').writeSync(1, words.join(' ') + '\\n');
      const first = log.spinner('first');
      console.log('one');
      first.success();
      const second = log.spinner('second');
      console.log('two', 'words');
      second.updateMessage('back');
      await sleep(100);
      process.kill(process.pid, 'SIGKILL');`);
    expect(screen.text).toMatch(/^• first\none\ntwo words\n[\u2800-\u28ff] back$/);
  });
});

test('an update that waits for its frame is drawn before execSync blocks', async () => {
  const run = runInPty(`const spinner = log.spinner('work');
    for (let n = 1; n <= 50; n++) spinner.updateMessage('step ' + n);
    require('node:child_process').execSync('until [ -e go ]; do sleep 0.05; done', { cwd: new URL('.', import.meta.url) });
    spinner.stop();`);
  await run.sees('step 50');
  run.release();
  expect((await run.exit).exitCode).toBe(0);
});

test('the rows come back after a synchronous child has had the terminal', async () => {
  const run = runInPty(
    `log.spinner('work'); require('node:child_process').execSync('echo child', { stdio: 'inherit' }); stayAlive();`,
  );
  await run.sees(/child\n. work/);
  expect(run.screen.all).toHaveLength(3);
});

test.each([
  ['linux', 0],
  ['win32', 0],
  ['darwin', 1],
])('on %s, ps is asked %i times whether the job is in the foreground', async (platform, count) => {
  const folder = scratch();
  writeFileSync(join(folder, 'ps'), `#!/bin/sh\nprintf x >> "${folder}/calls"; echo 7 7`, { mode: 0o755 });
  await finalScreen(
    `${on(platform)} ${NEVER_IDLE} const spinner = log.spinner('work'); await sleep(300); spinner.stop();`,
    {
      env: { PATH: `${folder}:${process.env.PATH}` },
    },
  );
  expect(existsSync(join(folder, 'calls')) ? readFileSync(join(folder, 'calls')).length : 0).toBe(count);
});

describe('the listeners of hideCursor', () => {
  const START = `const spinner = new Logger({ hideCursor: true }).spinner('work');`;

  test('are removed when the last row ends', async () => {
    const { screen, exit } = runCued(
      `${START} spinner.stop(); await turns(); console.log('[' + ${SIGNALS} + ']');`,
    );
    await exit;
    expect(screen.all).toEqual(['[]']);
  });

  test('show the cursor at a second signal, after the program has handled the first', async () => {
    const run = runInPty(
      `process.once('SIGTERM', () => setTimeout(() => spinner.updateMessage('again'), 50)); ${START} stayAlive();`,
    );
    await run.sees('work');
    run.kill('SIGTERM');
    await run.sees('again');
    await until(() => run.screen.cursorHidden);
    run.kill('SIGTERM');
    await run.exit;
    expect(run.screen.cursorHidden).toBe(false);
  });
});

describe('the dashboard', () => {
  test('works when stdin is no terminal', async () => {
    const file = program(`${DASHBOARD} await log.task('work', () => sleep(100));`);
    const { screen, exit } = inPty('sh', ['-c', `${nodeCall(file)} < /dev/null`]);
    await exit;
    expect([screen.all, screen.writes.join('').includes('q leave')]).toEqual([['• work'], true]);
  });

  test('does not keep the process alive', async () => {
    expect((await finalScreen(`${DASHBOARD} log.spinner('work'); await sleep(100);`)).all).toEqual([
      '• work (unfinished)',
    ]);
  });

  test('gives the keyboard back for a question', async () => {
    const run = runInPty(`${DASHBOARD} await log.task('work', () => sleep(100));
      await sleep(100);
      console.log('listeners', process.stdin.listenerCount('data'));
      process.stdin.once('data', (text) => { console.log('got', String(text)); process.exit(); }).resume();`);
    await run.sees('listeners');
    run.type('yes\r');
    await run.exit;
    expect(run.screen.all).toEqual(['• work', 'listeners 0', 'yes', 'got yes']);
  });

  test('calls the callback of a write that it holds back', async () => {
    const screen = await finalScreen(`${DASHBOARD}
      await log.task('work', () => sleep(100).then(() => new Promise((done) => process.stdout.write('kept\\n', done))));`);
    expect(screen.all.toSorted()).toEqual(['kept', '• work']);
  });

  test('passes Ctrl-C on to the whole job', async () => {
    const file = program(`${DASHBOARD} log.spinner('work'); stayAlive();`);
    const run = inPty('sh', ['-c', `trap 'echo the shell too' INT; ${nodeCall(file)}`]);
    await run.sees('q leave');
    run.type('\x03');
    await run.exit;
    expect(run.screen.text).toContain('the shell too');
  });

  test('on a simulated Windows ends the process at Ctrl-C', async () => {
    const run = runInPty(`${on('win32')} ${DASHBOARD} log.spinner('work'); stayAlive();`);
    await run.sees('q leave');
    run.type('\x03');
    expect((await run.exit).signal).toBe(2);
  });
});

describe('lines that wait for a prompt', () => {
  const READLINE = `const readline = require('node:readline').createInterface({ input: process.stdin, output: process.stdout });`;

  test.each(['live', 'plain'])('come before the next %s line, and leave no patch or listener', async (renderer) => {
    const run = runCued(`${READLINE} process.stdin.on('keypress', () => {});
      log.configure({ renderer: '${renderer}' }); const spinner = log.spinner('work');
      const answered = new Promise((resolve) => readline.question('ok? ', resolve));
      log.info('held');
      spinner.stop();
      await answered;
      readline.close();
      log.info('next');
      await turns();
      console.log(Object.hasOwn(process.stdout, 'write'), '[' + ${SIGNALS} + ']');`);
    await run.sees('ok?');
    run.type('y\r');
    await run.exit;
    expect(run.screen.all.filter((line) => line !== '• work…')).toEqual(['ok? y', '• held', '• next', 'false []']);
  });

  test('are printed at a signal, and so is what its handler logs', async () => {
    const run = runInPty(`${READLINE} const spinner = log.spinner('work');
      process.on('SIGTERM', () => log.info('bye'));
      readline.question('ok? ', () => {});
      log.info('held');
      spinner.stop();
      await release();
      process.kill(process.pid, 'SIGTERM');`);
    await run.sees('ok?');
    run.release();
    await run.sees('bye');
    expect(run.screen.all).toEqual(['ok?', '• held', '• bye']);
  });

  test('are not held for an unfinished line that ended while the stream was not tapped', async () => {
    const run = runInPty(`const spinner = log.spinner('work');
      process.stdout.write('half ');
      spinner.stop();
      console.log('and half');
      process.stdin.setRawMode(true);
      log.info('next');
      stayAlive();`);
    await run.sees('next');
    expect(run.screen.all).toEqual(['half and half', '• next']);
  });

  test('are not held for a program that only reads keys and goes on printing', async () => {
    const run = runInPty(`${READLINE} process.stdin.on('keypress', () => {});
      const spinner = log.spinner('watching');
      console.log('press r to restart');
      spinner.stop();
      log.info('rebuilt');`);
    await run.sees('• rebuilt');
    expect(run.screen.all.slice(0, 2)).toEqual(['press r to restart', '• rebuilt']);
  });
});

describe('discardInput', () => {
  const OWN = 'const own = new Logger({ discardInput: true });';

  test('erases no line for an Enter that came before the row', async () => {
    const run = runInPty(`${OWN} console.log('ready'); await release();
      own.info('kept'); const spinner = own.spinner('work'); await sleep(300); spinner.success();`);
    await run.sees('ready');
    run.type('early\r');
    await run.sees('early');
    run.release();
    await run.exit;
    expect(run.screen.all).toEqual(['ready', 'early', '• kept', '• work']);
  });

  test('ends with the terminal in line mode and no descriptor open, and does not touch stdin afterwards', async () => {
    const run = runCued(`${OWN} ${MARK_READS}
      const open = () => require('node:fs').readdirSync('/dev/fd').length;
      require('node:child_process').spawnSync('true');
      const handle = new UpdatableLogger().infoHandle('before');
      const [before, spinner] = [open(), own.spinner('work')];
      await release();
      spinner.stop();
      const state = [process.stdin.isRaw, open() - before];
      process.stdin.setRawMode = () => state.push('touched');
      handle.success();
      console.log(state.join());`);
    await run.sees('work');
    run.type('\r');
    await marked(run, 'read 1');
    run.release();
    await run.exit;
    expect(run.screen.all).toEqual(['• before', 'false,0']);
  });
});
