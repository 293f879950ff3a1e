import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { describe, expect, test, vi } from 'vitest';
import { onPipe, sleep } from '../support/loggers';
import { inPty, nodeCall, program, runInPty, runPiped, scratch, until } from '../support/process';
import { failure, sh } from '../support/tasks';

/** A server that notes each signal in `journal`, and closes once the file `close` exists. */
const SERVER = `
  const fs = require('node:fs');
  for (const name of ['SIGINT', 'SIGTERM']) process.on(name, () => fs.appendFileSync('journal', name + ' '));
  setInterval(() => fs.existsSync('close') && process.exit(fs.appendFileSync('journal', 'closed ')), 10);
  console.log('listening');`;

/** Saves a release whose one command is that server. `wrapper` is a command line that starts it. */
function release(wrapper = []) {
  const [command, ...args] = [...wrapper, process.execPath, '-e', SERVER];
  const file = program(`
    process.chdir(new URL('.', import.meta.url).pathname);
    const rollback = () => log.exec('sh', ['-c', 'printf "undone " >> journal'], { message: 'untag' });
    const server = { title: 'publish', ...${JSON.stringify({ command, args })} };
    await log
      .tasks([{ ...server, retries: 2, rollback }, { title: 'announce', run() {} }], { signal: bullets.interruptSignal() })
      .catch(() => (process.exitCode = 1));
    log.summary('release');`);
  const path = (name) => join(dirname(file), name);
  const journal = () => (existsSync(path('journal')) ? readFileSync(path('journal'), 'utf8').trim() : '');
  return { file, journal, close: () => writeFileSync(path('close'), '') };
}

describe('with interruptSignal()', () => {
  test('Ctrl-C lets a command close, rolls back, and stops the shell script around the program', async () => {
    const { file, journal, close } = release();
    const run = inPty('bash', ['-c', `${nodeCall(file)}; echo went on`], { columns: 90 });
    await run.sees('listening');
    run.type('\x03');
    await until(journal);
    // Longer than the ordinary delay before SIGKILL.
    await sleep(1300);
    close();
    expect((await run.exit).signal).toBe(2);
    expect(journal()).toBe('SIGINT closed undone');
    expect(run.screen.all.map((line) => line.replace(/after \S+/, 'after T'))).toEqual([
      '• publish (cancelled: SIGINT, exitCode=0)',
      '  │ listening',
      '  • rolling back',
      '    • untag',
      '• announce (not run)',
      '• release cancelled after T (2 done, 1 cancelled, 1 not run)',
    ]);
  });

  test.runIf(process.platform === 'linux')('the rollback waits for a server whose wrapper has died', async () => {
    const wrapper = `require('child_process').spawn(process.argv[1], process.argv.slice(2), { stdio: 'inherit' })`;
    const { file, journal, close } = release([process.execPath, '-e', wrapper, '--']);
    const run = inPty(process.execPath, [file]);
    await run.sees('listening');
    run.type('\x03');
    await until(journal);
    // Longer than the wait for a pipe that is still open after the exit.
    await sleep(800);
    close();
    await run.exit;
    expect(journal()).toBe('SIGINT closed undone');
  });

  test.runIf(process.platform === 'linux')('a command that Ctrl-C cannot reach gets SIGTERM', async () => {
    const { file, journal, close } = release(['setsid']);
    const run = inPty(process.execPath, [file]);
    await run.sees('listening');
    run.type('\x03');
    await until(journal).finally(close);
    await run.exit;
    expect(journal()).toBe('SIGTERM closed undone');
  });

  test('SIGTERM is passed on, and the program dies of that signal', async () => {
    const { file, journal, close } = release();
    const run = inPty(process.execPath, [file]);
    await run.sees('listening');
    run.kill('SIGTERM');
    await until(journal);
    close();
    expect([(await run.exit).signal, journal()]).toEqual([15, 'SIGTERM closed undone']);
  });

  test('a second signal ends the process at once', async () => {
    const run = runInPty(
      `stayAlive(); await log.task('work', () => release(log.info('begun')), { signal: bullets.interruptSignal(), rollback: release });`,
    );
    await run.sees('begun');
    run.type('\x03');
    await run.sees('rolling back');
    run.kill('SIGTERM');
    expect((await run.exit).signal).toBe(15);
  });

  test.each([1, 2])(
    'a signal during synchronous work keeps the next item from starting, %i at a time',
    async (n) => {
      const { stdout, signal } = await runPiped(`
      const items = [{ title: 'build', run: () => process.kill(process.pid, 'SIGINT') }, { title: 'publish', run: () => console.log('published') }];
      await log.tasks(items, { signal: bullets.interruptSignal(), concurrency: ${n} }).catch((error) => console.log(error.name));`);
      expect([stdout, signal]).toEqual(['AbortError\n', 'SIGINT']);
    },
  );

  test('a second signal ends the process even during synchronous work', async () => {
    const { signal, stdout } = await runPiped(`
      bullets.interruptSignal();
      process.kill(process.pid, 'SIGTERM');
      for (let n = 0; n < 3000 && process.listenerCount('SIGHUP') > 0; n++) await sleep(10);
      process.kill(process.pid, 'SIGHUP');
      console.log('went on');`);
    expect([signal, stdout]).toEqual(['SIGHUP', '']);
  });

  test('a command that starts after Ctrl-C has not had it, so it gets SIGTERM', async () => {
    const run = runInPty(`
      const signal = bullets.interruptSignal();
      log.info('ready');
      while (!signal.aborted) await sleep(10);
      const script = 'trap "echo asked >&3; exit 1" TERM; echo begun; while :; do :; done';
      await log.exec('sh', ['-c', 'exec 3>/dev/tty; ' + script], { maxBuffer: 1, killDelay: 60_000 }).catch(() => {});`);
    await run.sees('ready');
    run.type('\x03');
    await run.exit;
    expect(run.screen.writes.join('')).toContain('asked\r\n');
  });

  test('a function that ignores its signal can start no more commands, but a finally can clean up', async () => {
    const { stdout } = await runPiped(`
      const say = (word) => log.exec('echo', [word]).then(() => console.log(word), () => console.log('no ' + word));
      const work = async () => {
        process.kill(process.pid, 'SIGHUP');
        await log.exec('sleep', ['60']).catch(() => say('clean-up'));
        await over;
        await say('publishing');
      };
      const over = log.task('release', work, { signal: bullets.interruptSignal() }).catch(() => {});`);
    expect(stdout).toBe('clean-up\nno publishing\n');
  });

  test('a finally after a plain wait can clean up, but a finished subtask can start nothing later', async () => {
    const { stdout } = await runPiped(`
      const say = (word) => log.exec('echo', [word]).then(() => console.log(word), () => console.log('no ' + word));
      const work = async ({ signal }) => {
        await log.task('starter', () => void over.then(() => say('publishing')));
        process.kill(process.pid, 'SIGHUP');
        await require('node:timers/promises').setTimeout(60_000, 0, { signal }).finally(() => say('clean-up'));
      };
      const over = log.task('release', work, { signal: bullets.interruptSignal() }).catch(() => {});`);
    expect(stdout).toBe('clean-up\nno publishing\n');
  });

  test('a task around the one that has the signal is cancelled too, and not retried', async () => {
    const { stderr } = await runPiped(`
      stayAlive();
      const work = () => new Promise(() => process.kill(process.pid, 'SIGTERM'));
      const inner = () => log.task('inner', work, { signal: bullets.interruptSignal() });
      await log.task('outer', inner, { retries: 1, retryIf: () => true }).catch(() => process.exit(1));`);
    expect(stderr).toBe('• outer…\n  • inner…\n  ⚠ inner (cancelled: SIGTERM)\n⚠ outer (cancelled: SIGTERM)\n');
  });

  test.each([
    ['ends by itself', '', ''],
    [
      'calls process.exit',
      `process.on('exit', () => console.error('handler')); await handled(); process.exit(0);`,
      'handler',
    ],
    ['crashes', `await handled(); throw new Error('a bug');`, 'a bug'],
  ])('a program that %s after a signal dies of it', async (_name, rest, text) => {
    const { signal, stderr } = await runPiped(`
      const signal = bullets.interruptSignal();
      const handled = async () => { while (!signal.aborted) await sleep(10); };
      process.kill(process.pid, 'SIGTERM');
      ${rest}`);
    expect([signal, stderr]).toEqual(['SIGTERM', expect.stringContaining(text)]);
  });

  test('the same signal twice in a moment, as npm passes it on, counts once', async () => {
    const { stdout } = await runPiped(`
      const signal = bullets.interruptSignal();
      performance.now = () => 0;
      process.emit('SIGINT', 'SIGINT');
      process.emit('SIGINT', 'SIGINT');
      console.log(signal.aborted);`);
    expect(stdout).toBe('true\n');
  });

  test('and no signal, the process ends as usual', async () => {
    const { code, stdout } = await runPiped(
      `console.log(bullets.interruptSignal() === bullets.interruptSignal());`,
    );
    expect([code, stdout]).toEqual([0, 'true\n']);
  });
});

describe('beside other libraries that handle the exit', () => {
  const load = (name) => `await import('${pathToFileURL(createRequire(import.meta.url).resolve(name))}')`;
  const EXECA = `const { execa } = ${load('execa')};`;

  test('with execa, Ctrl-C stops the shell loop around the program', async () => {
    const file = program(`${EXECA}
      const work = () => execa('sh', ['-c', 'echo releasing $0; sleep 60', process.argv[2]], { stdout: 'inherit' });
      const rollback = () => execa('true');
      await log.task('release', work, { signal: bullets.interruptSignal(), rollback }).catch(() => (process.exitCode = 1));`);
    const run = inPty('bash', ['-c', `for p in a b; do ${nodeCall(file)} $p; done`]);
    await run.sees('releasing a');
    run.type('\x03');
    expect((await run.exit).signal).toBe(2);
    expect(run.screen.text).not.toContain('releasing b');
  });

  test.each([
    ['ends by itself', ''],
    ['calls process.exit', 'process.exit(1);'],
    ['crashes', `throw new Error('a bug');`],
  ])("a program that %s dies of the signal, after signal-exit's handlers", async (_name, ending) => {
    const { signal, stdout } = await runPiped(`
      const { onExit } = ${load('signal-exit')};
      const signal = bullets.interruptSignal();
      const remove = onExit(() => {});
      process.kill(process.pid, 'SIGTERM');
      while (!signal.aborted) await sleep(10);
      remove();
      onExit(() => console.log('handler'));
      ${ending}`);
    expect([signal, stdout]).toEqual(['SIGTERM', 'handler\n']);
  });

  test.each(['', 'process.exit(1);'])(
    'where no signal can end the process, the exit code names it: %j',
    async (ending) => {
      const { code } = await runPiped(`
      const signal = bullets.interruptSignal();
      process.kill(process.pid, 'SIGTERM');
      while (!signal.aborted) await sleep(10);
      process.kill = () => true;
      ${ending}`);
      expect(code).toBe(143);
    },
  );

  test('when exit-hook ends the process first, the log names what was not undone', async () => {
    const run = runInPty(
      `(${load('exit-hook')}).default(() => {});
      const server = ['-e', 'process.on("SIGINT", () => {}); console.log("listening"); setTimeout(() => {}, 6e4)'];
      const publish = (task) => [task.defer(() => {}), log.exec(process.execPath, server, { message: 'npm' })][1];
      await log.tasks(
        [{ title: 'tagging', run() {}, undo() {} }, { title: 'publishing', run: publish, rollback() {} }],
        { signal: bullets.interruptSignal() },
      );`,
      { columns: 90 },
    );
    await run.sees('listening');
    run.type('\x03');
    expect((await run.exit).signal).toBe(2);
    expect(run.screen.all.filter((line) => line.includes('did not run'))).toEqual([
      '• the clean-up of "publishing" did not run, because the process exited first',
      '• the rollback of "publishing" did not run, because the process exited first',
      '• the undo of "tagging" did not run, because the process exited first',
    ]);
  });

  test('an exit in the middle of a rollback shows it as unfinished, and does not say that it did not run', async () => {
    const { stderr } = await runPiped(
      `await log.task('a', () => { throw 'no'; }, { rollback: () => process.exit(1) });`,
    );
    expect(stderr).toBe('• a…\n  • rolling back…\n  ✗ rolling back (unfinished)\n✗ a (unfinished)\n');
  });
});

describe('a command that Ctrl-C has ended', () => {
  test('is not retried in a tool with its own handler', async () => {
    const run = runInPty(`
      process.on('SIGINT', () => {});
      let attempts = 0;
      const publish = () => log.exec(process.execPath, ['-e', attempts++ ? '' : 'console.log(6 * 7); setTimeout(() => {}, 1e5)']);
      await log.task('publish', publish, { retries: 2 }).catch(() => {});
      log.info('attempts: ' + attempts);`);
    await run.sees('│ 42');
    run.type('\x03');
    await run.exit;
    expect(run.screen.all.at(-1)).toBe('• attempts: 1');
  });

  test('is not retried by a task around nested lists that keep going', async () => {
    const { log } = onPipe();
    const list = (item) => log.tasks([item], { keepGoing: true });
    const work = vi.fn(() => list({ title: 'inner', run: () => list({ command: 'exit 130', shell: true }) }));
    await failure(log.task('outer', work, { retries: 1 }));
    expect(work).toHaveBeenCalledOnce();
  });

  test.each([
    ['exit 130', {}, 1],
    ['exit 130', { retryIf: () => true }, 2],
    ['exit 1', {}, 2],
  ])('is known by its exit code: %s with %o', async (script, options, attempts) => {
    const cwd = scratch();
    await failure(sh(onPipe().log, `printf x >> attempts; ${script}`, { cwd, retries: 1, ...options }));
    expect(readFileSync(join(cwd, 'attempts'), 'utf8')).toHaveLength(attempts);
  });
});
