import { existsSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test, vi } from 'vitest';
import { recordLog } from '../../src/testing';
import { onPipe, sleep } from '../support/loggers';
import { runPiped, scratch, until } from '../support/process';
import { failure, isAlive, sh } from '../support/tasks';

/** Starts a script, and aborts it once it has made the file `ready`. */
async function aborted(script, options) {
  const cwd = scratch();
  const { log, pipe } = onPipe();
  const controller = new AbortController();
  const result = failure(
    log.exec('/bin/sh', ['-c', script], { cwd, message: 'run', signal: controller.signal, ...options }),
  );
  await until(() => existsSync(join(cwd, 'ready')));
  controller.abort('enough');
  await result;
  return { pipe, read: (name) => readFileSync(join(cwd, name), 'utf8').trim() };
}

describe('a command that we end', () => {
  test('gets SIGTERM, time to clean up, and no SIGKILL if it goes', async () => {
    const kill = vi.spyOn(process, 'kill');
    const { read } = await aborted(
      `trap 'sleep 0.1; echo tidy > last; exit 1' TERM; : > ready; while :; do :; done`,
      { killDelay: 60_000 },
    );
    expect(read('last')).toBe('tidy');
    expect(kill.mock.calls.flatMap(([, signal]) => signal || [])).toEqual(['SIGTERM']);
  });

  test('is killed without a wait if killDelay is 0', async () => {
    const kill = vi.spyOn(process, 'kill');
    await aborted(`trap '' TERM; : > ready; while :; do :; done`, { killDelay: 0 });
    expect(kill.mock.calls.slice(0, 2).map(([, signal]) => signal)).toEqual(['SIGTERM', 'SIGKILL']);
  });

  test('settles only once a grandchild is gone that ignores SIGTERM and holds no pipe', async () => {
    const { read } = await aborted(
      `sh -c 'trap "" TERM; echo $$ > pid; : > ready; exec sleep 60' >/dev/null 2>&1 & wait`,
    );
    expect(isAlive(Number(read('pid')))).toBe(false);
  });

  test.runIf(process.platform === 'linux')('leaves no grandchild where there is no ps', async () => {
    const folder = scratch();
    symlinkSync('/bin/sleep', join(folder, 'sleep'));
    vi.stubEnv('PATH', folder);
    const { read } = await aborted('sleep 60 & echo $! > pid; : > ready; wait');
    expect(isAlive(Number(read('pid')))).toBe(false);
  });

  test('is cancelled, also if it then exits with a code that reject: false would accept', async () => {
    const { pipe } = await aborted(`trap 'exit 3' TERM; : > ready; while :; do :; done`, { reject: false });
    await sleep(20);
    expect(pipe.lines).toEqual(['• run…', '⚠ run (cancelled: enough)']);
  });

  test('stays cancelled if it then exits with 0, but its row says so', async () => {
    const { pipe } = await aborted(`trap 'exit 0' TERM; : > ready; while :; do :; done`);
    expect(pipe.lines).toEqual(['• run…', '⚠ run (cancelled: enough, exitCode=0)']);
  });

  test('for passing maxBuffer returns nothing of what it prints after that', async () => {
    const script = `trap 'echo late; exit 1' TERM; echo 0123456789; while :; do :; done`;
    expect((await failure(sh(onPipe().log, script, { maxBuffer: 5 }))).stdout).toBe('0123456789\n');
  });

  test("settles though the program's tests have faked the timers", async () => {
    const { log } = onPipe();
    vi.useFakeTimers();
    const error = await failure(log.exec('yes', [], { maxBuffer: 5 }));
    expect(error.reason).toBe('maxBuffer');
  });

  test('before it has started never starts', async () => {
    const cwd = scratch();
    const controller = new AbortController();
    const result = failure(sh(onPipe().log, ': > started', { cwd, signal: controller.signal }));
    controller.abort();
    await result;
    await sh(onPipe().log, 'sleep 0.1');
    expect(readdirSync(cwd)).toEqual([]);
  });

  test('while it waits behind another interactive command prints nothing when its turn comes', async () => {
    const { log, pipe } = onPipe();
    const cwd = scratch();
    const first = sh(log, 'until [ -e go ]; do sleep 0.02; done', { cwd, interactive: true, message: 'first' });
    await failure(sh(log, 'true', { interactive: true, timeout: 10, retries: 1, output: 'stream' }));
    const before = pipe.lines.length;
    await sh(onPipe().log, ': > go', { cwd });
    await first;
    await sh(onPipe().log, 'true', { interactive: true });
    expect(pipe.lines.slice(before)).toEqual(['• first']);
  });
});

describe('a command that has ended', () => {
  test.each([false, true])('with merge: %s settles without a timer, and leaves none', async (merge) => {
    vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'setInterval', 'clearInterval'] });
    expect((await sh(onPipe().log, 'echo out', { merge })).stdout).toBe('out\n');
    expect(vi.getTimerCount()).toBe(0);
  });

  test('with merge leaves no file', async () => {
    const folder = scratch();
    vi.stubEnv('TMPDIR', folder);
    await sh(onPipe().log, 'true', { merge: true });
    expect(readdirSync(folder)).toEqual([]);
  });

  test('lets the process end, though its daemon holds the pipes or it never started', async () => {
    const { stdout } = await runPiped(`
      await log.exec('true', ['\\0'], { merge: true }).catch(() => {});
      console.log((await log.exec('sh', ['-c', 'sleep 600 & echo $!'])).stdout);`);
    expect(isAlive(Number(stdout))).toBe(true);
    process.kill(Number(stdout));
  });
});

test('a recorded command has no timer while it runs', async () => {
  vi.useFakeTimers({ toFake: ['setInterval', 'clearInterval'] });
  const result = sh(recordLog().log, 'true');
  expect(vi.getTimerCount()).toBe(0);
  await result;
});
