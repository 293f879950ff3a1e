// Windows is simulated here: these tests run on another system with `process.platform` changed.
import { chmodSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { DIST, finalScreen, inPty, nodeCall, program, runInPty, runPiped, scratch } from '../support/process';
import { isAlive } from '../support/tasks';

const WINDOWS = `Object.defineProperty(process, 'platform', { value: 'win32' });`;

/** The package that starts programs reads the platform as it loads, so here the platform is changed before that. */
const runOnWindows = (source, options) =>
  runPiped(source, { ...options, flags: ['--import', `data:text/javascript,${WINDOWS}`] });

/** A folder with shell scripts that stand in for Windows' programs. */
function standIns(scripts) {
  const folder = scratch();
  for (const [name, script] of Object.entries(scripts)) {
    writeFileSync(join(folder, name), script);
    chmodSync(join(folder, name), 0o755);
  }
  return { folder, env: { PATH: `${folder}:${process.env.PATH}`, PATHEXT: '.exe:.cmd' } };
}

describe('on a simulated Windows', () => {
  test.each([
    [{ TERM: '' }, '* done'],
    [{ TERM: '', WT_SESSION: 'id' }, '• done'],
  ])('the console of %j gets %s', async (env, line) => {
    const screen = await finalScreen(`${WINDOWS} delete process.env.TERM; log.spinner('work').success('done');`, {
      env,
    });
    expect(screen.all).toEqual([line]);
  });

  test('no listener is added for a signal that Windows lacks', async () => {
    const screen = await finalScreen(`${WINDOWS}
      const spinner = new Logger({ hideCursor: true }).spinner('work');
      spinner.success(process.eventNames().filter((name) => /^SIG(?!WINCH)/.test(String(name))).join());`);
    expect(screen.all).toEqual(['• SIGINT']);
  });

  test('a .cmd shim is run through cmd.exe', async () => {
    const { env } = standIns({ 'tool.cmd': '@echo off', 'cmd.exe': '#!/bin/sh\nprintf "%s\\r\\n" "$*"' });
    const { stdout } = await runOnWindows(`${WINDOWS} console.log((await log.exec('tool', ['a b'])).stdout);`, {
      env,
    });
    expect(stdout).toMatch(/^\/d \/s .*\/c .*tool\.cmd.*a\^+ b/);
  });

  test('a program that is missing is reported as not found, though cmd.exe only exits with 1', async () => {
    const { env } = standIns({ 'cmd.exe': '#!/bin/sh\nexit 1', 'fails.cmd': '@exit 1' });
    const { stdout } = await runOnWindows(
      `${WINDOWS} for (const name of ['missing', 'fails']) await log.exec(name).catch((error) => console.log(error.message));`,
      { env },
    );
    expect(stdout).toBe('missing could not be started: program not found (ENOENT)\nfails exited with code 1\n');
  });

  test('a program from the Store, which statSync refuses, fails with its exit code', async () => {
    const { env } = standIns({ 'cmd.exe': '#!/bin/sh\nexit 1', 'winget.exe': '' });
    const { stdout } = await runOnWindows(
      `${WINDOWS} const files = require('node:fs');
      const { statSync } = files;
      files.statSync = (path, ...rest) => {
        if (String(path).endsWith('winget.exe')) throw Object.assign(new Error('denied'), { code: 'EACCES' });
        return statSync(path, ...rest);
      };
      require('node:module').syncBuiltinESMExports();
      await log.exec('winget').catch((error) => console.log(error.message));`,
      { env },
    );
    expect(stdout).toBe('winget exited with code 1\n');
  });

  test('exit code 9009 counts as missing too', async () => {
    // No Unix process can exit with it.
    const { env } = standIns({ 'cmd.exe': '#!/bin/sh\nexit 7' });
    const { stdout } = await runOnWindows(
      `${WINDOWS} const { prototype } = require('node:child_process').ChildProcess;
      const { emit } = prototype;
      prototype.emit = function (name, code, ...rest) { return emit.call(this, name, code === 7 ? 9009 : code, ...rest); };
      await log.exec('missing').catch((error) => console.log(error.reason));`,
      { env },
    );
    expect(stdout).toBe('start\n');
  });

  test('a line break in an argument to a .cmd is refused', async () => {
    const { env } = standIns({ 'tool.cmd': '@echo off', tool: '#!/bin/sh', 'cmd.exe': '#!/bin/sh' });
    const { stdout } = await runOnWindows(
      `${WINDOWS} await log.exec('tool', ['a\\nb', '--dry-run']).catch((error) => console.log(error.message));`,
      { env },
    );
    expect(stdout).toMatch(/^tool could not be started: an argument has a line break/);
  });

  test('env replaces a variable whatever its case, and the child is not hidden from Ctrl-C', async () => {
    const { env } = standIns({ 'tool.exe': '' });
    const { stdout } = await runOnWindows(
      `${WINDOWS} require('node:child_process').ChildProcess.prototype.spawn = ({ envPairs, windowsHide }) => {
        console.log(envPairs.filter((pair) => /^own=/i.test(pair)).join(), windowsHide);
        process.exit();
      };
      await log.exec('tool', [], { env: { own: 'new' } });`,
      { env: { ...env, Own: 'old' } },
    );
    expect(stdout).toBe('Own=new false\n');
  });

  test('a timeout ends the tree with taskkill', async () => {
    const { folder, env } = standIns({
      'slow.cmd': '',
      'cmd.exe': '#!/bin/sh\nexec sleep 60',
      taskkill: '#!/bin/sh\necho "$*" > "$0.args"; kill -9 $2',
    });
    const { stdout } = await runOnWindows(
      `${WINDOWS} await log.exec('slow', [], { timeout: 1000 }).catch((error) => console.log(error.reason));`,
      { env },
    );
    expect([stdout, readFileSync(join(folder, 'taskkill.args'), 'utf8')]).toEqual([
      'timeout\n',
      expect.stringMatching(/^\/pid \d+ \/t \/f\n$/),
    ]);
  });
});

test('on a simulated Windows, a program is killed at the exit though taskkill fails', async () => {
  const { env } = standIns({ taskkill: '#!/bin/sh\nexit 1' });
  const { stdout } = await runOnWindows(
    `${WINDOWS} log.exec('echo $$; exec sleep 600', [], { shell: 'sh' });
    while (!log.snapshot()[0].detail?.length) await sleep(10);
    console.log(log.snapshot()[0].detail[0]);
    process.exit();`,
    { env },
  );
  await expect.poll(() => isAlive(Number(stdout)), { timeout: 30_000 }).toBe(false);
});

describe('on a simulated Windows, Ctrl-C', () => {
  test('that the dashboard has read as a key ends a command at once, since it has not reached it', async () => {
    const { env } = standIns({ taskkill: '#!/bin/sh\nkill -9 $2' });
    const run = runInPty(
      `${WINDOWS} const { dashboard } = await import('${DIST}/dashboard.js');
      const options = { shell: 'sh', output: 'stream', signal: bullets.interruptSignal(), killDelay: 1e9 };
      await new Logger({ renderer: dashboard() }).exec('echo $((6 * 7)); exec sleep 600', [], options).catch(() => {});`,
      { env },
    );
    await run.sees('42');
    run.type('\x03');
    expect((await run.exit).exitCode).toBe(130);
  });

  test('closes the stdin that run -p holds open, on which a batch file would wait for an answer', async () => {
    const { folder } = standIns({ 'cmd.exe': "#!/bin/sh\ntrap '' INT; echo $((6 * 7)); read answer; echo closed" });
    const args = ['--import', `data:text/javascript,${WINDOWS}`, 'dist/cli.js', 'run', '-p', 'npm.cmd'];
    const run = inPty(process.execPath, args, { env: { comspec: join(folder, 'cmd.exe') } });
    await run.sees('42');
    run.type('\x03');
    await run.exit;
    expect(run.screen.text).toContain('| closed');
  });
});

test('on a simulated Windows, where no stream is a FIFO, rows are only appended once a piped stdout is in use', async () => {
  const file = program(`${WINDOWS} require('node:fs').Stats.prototype.isFIFO = () => false;
    console.log('data');
    const spinner = log.spinner('work');
    await sleep(200);
    spinner.success('done');`);
  const run = inPty('sh', ['-c', `${nodeCall(file)} | cat`], { env: { WT_SESSION: 'id' } });
  await run.exit;
  expect(run.screen.all.toSorted()).toEqual(['data', '• done', '• work…']);
});
