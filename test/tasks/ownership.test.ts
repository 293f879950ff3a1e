import { existsSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { PassThrough } from 'node:stream';
import pLimit from 'p-limit';
import { describe, expect, test, vi } from 'vitest';
import { anyFrame, onPipe, onScreen, pass, sleep } from '../support/loggers';
import { scratch, until } from '../support/process';
import { failure, never, raise, settled, sh, WAIT_WHEN_READY } from '../support/tasks';

/** A command that notes its start and its end, and takes its time to die. */
const SLOW_TO_DIE = `trap 'sleep 0.2; echo gone >> log; exit 1' TERM; echo start >> log; ${WAIT_WHEN_READY}`;
/** However busy the machine is, a command's trap gets the time to finish. */
const killDelay = 60_000;
const journal = (cwd) => readFileSync(join(cwd, 'log'), 'utf8').trim().split('\n').join(' ');

describe('commands inside a task', () => {
  test('are gone before the next attempt and before the rejection', async () => {
    const cwd = scratch();
    const { log, pipe } = onPipe();
    const work = () =>
      Promise.all([
        sh(log, 'until [ -e ready ]; do sleep 0.02; done; rm ready; exit 1', { cwd, message: 'fails' }),
        sh(log, SLOW_TO_DIE, { cwd, killDelay, message: 'upload' }),
      ]);
    await failure(log.task('release', work, { retries: 2 }));
    expect(journal(cwd)).toBe('start gone start gone start gone');
    expect(pipe.lines.filter((line) => line.includes('upload ('))).toEqual(Array(3).fill('  ⚠ upload (cancelled)'));
    expect(log.snapshot()).toEqual([]);
  });

  test("are waited for after their parent's timeout, however deep", async () => {
    const cwd = scratch();
    const { log } = onPipe();
    vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
    const work = () => log.task('middle', () => sh(log, SLOW_TO_DIE, { cwd, killDelay }));
    const result = failure(log.task('top', work, { timeout: 60_000, retries: 1 }));
    for (let attempt = 1; attempt <= 2; attempt++) {
      await until(() => existsSync(join(cwd, 'ready')));
      rmSync(join(cwd, 'ready'));
      await pass(60_000);
    }
    await result;
    expect(journal(cwd)).toBe('start gone start gone');
  });

  test('end before the row around them does, and keep their last output', async () => {
    const cwd = scratch();
    const { log, pipe } = onPipe();
    const controller = new AbortController();
    const script = `trap 'echo stuck here; exit 1' TERM; ${WAIT_WHEN_READY}`;
    const result = failure(
      log.task('top', () => sh(log, script, { cwd, killDelay }), { signal: controller.signal }),
    );
    await until(() => existsSync(join(cwd, 'ready')));
    controller.abort('enough');
    await result;
    expect(pipe.lines.slice(2)).toEqual(['  ⚠ run (cancelled)', '    │ stuck here', '⚠ top (cancelled: enough)']);
  });

  test('that clean up in a finally are left to run, and waited for', async () => {
    const cwd = scratch();
    const { log } = onPipe();
    const work = () => sh(log, 'sleep 60').finally(() => sh(log, 'sleep 0.2; echo clean > log', { cwd }));
    await failure(log.task('top', work, { timeout: 100 }));
    expect(journal(cwd)).toBe('clean');
  });
});

describe('rows inside a failed attempt', () => {
  test('are cancelled with it, of whatever kind', async () => {
    const { log, screen } = onScreen({ progressBarWidth: 5 });
    const work = (task) => {
      if (task.attempt > 1) return;
      log.spinner('spinner', { signal: task.signal });
      log.infoHandle('handle').progress(1, 2);
      log.infoHandle('full').progress(1, 2).progress(2, 2);
      log.task('child', never);
      raise(new Error('no'));
    };
    await settled(log.task('top', work, { retries: 1, retryDelay: 1 }), 10);
    expect([screen.all, log.snapshot(), vi.getTimerCount()]).toEqual([
      [
        '• top (attempt=2, lastError=no)',
        '  ⚠ spinner (cancelled)',
        '  ⚠ handle [==>  ] 50% (cancelled)',
        '  • full [=====] 100%',
        '  ⚠ child (cancelled)',
      ],
      [],
      0,
    ]);
  });

  test('include those of an attached source', async () => {
    const { log, pipe } = onPipe();
    const source = new PassThrough();
    const send = (type) => source.write(`${JSON.stringify({ v: 1, type, id: 1, message: 'far' })}\n`);
    const work = async () => {
      log.attach(source);
      send('start');
      await sleep(10);
      raise(new Error('no'));
    };
    await failure(log.task('top', work));
    send('update');
    await sleep(10);
    expect([pipe.lines.slice(2), log.snapshot()]).toEqual([['  ⚠ far (cancelled)', '✗ top (error=no)'], []]);
  });

  test('include those that a finished subtask left running', async () => {
    const { log, screen } = onScreen();
    const work = async () => {
      await log.task('starter', () => void log.spinner('left'));
      raise(new Error('no'));
    };
    await settled(log.task('top', work));
    expect(screen.all).toEqual(['✗ top (error=no)', '  • starter', '    ⚠ left (cancelled)']);
  });

  test('a clean-up that hangs is cancelled after 30 s', async () => {
    const { log, screen } = onScreen({ columns: 90 });
    const work = () => log.task('work', never).finally(() => log.task('clean-up', never));
    const result = settled(log.task('top', work, { timeout: 10 }), 29_000);
    await vi.waitFor(() => expect(anyFrame(screen.all).at(-1)).toMatch(/@ clean-up 2\ds/));
    await pass(2000);
    expect([(await result).name, screen.all.at(-1)]).toEqual([
      'TaskTimeoutError',
      '  ⚠ clean-up (cancelled, duration=30s)',
    ]);
  });

  test('a clean-up that starts only after many awaits is waited for', async () => {
    const { log, screen } = onScreen({ columns: 90 });
    const cleanUp = async () => {
      for (let n = 0; n < 50; n++) await undefined;
      await log.task('clean-up', () => sleep(100));
    };
    const result = failure(log.task('top', () => log.task('work', never).finally(cleanUp), { timeout: 10 }));
    const atRejection = result.then(() => screen.all.at(-1));
    expect(await settled(atRejection, 200)).toBe('  • clean-up');
  });

  test('a clean-up that is cancelled after 30 s is waited for while it rolls back', async () => {
    const { log } = onScreen();
    const cleanUp = () => log.task('clean-up', never, { rollback: () => sleep(5000) });
    const work = () => {
      log.task('work', never, { rollback: () => sleep(31_000) });
      sleep(10).then(cleanUp).catch(String);
      raise('no');
    };
    const atRejection = failure(log.task('top', work)).then(() => log.snapshot());
    expect(await settled(atRejection, 40_000)).toEqual([]);
  });

  test('include a handle of a finished subtask that has begun to run since', async () => {
    const { log } = onScreen();
    const work = async () => {
      const handle = await log.task('starter', () => log.infoHandle('handle'));
      handle.progress(1, 2);
      raise('no');
    };
    await settled(log.task('top', work));
    expect(log.snapshot()).toEqual([]);
  });

  test('do not include a task that outlived its parent and has ended since', async () => {
    const { log } = onScreen();
    const work = async () => {
      const [left] = await log.task('starter', () => [log.task('left', () => sleep(10))]);
      await left;
      raise('no');
    };
    const onReject = vi.fn();
    log.task('top', work).catch(onReject);
    await pass(20);
    expect(onReject).toHaveBeenCalledWith('no');
  });

  test('a failure of its own is not hidden by a cancellation that comes while it cleans up', async () => {
    const { log, screen } = onScreen();
    const controller = new AbortController();
    const work = () => {
      log.task('other', never).catch(() => log.task('clean-up', never).catch(() => {}));
      raise(new Error('the cause'));
    };
    const result = failure(log.task('top', work, { signal: controller.signal, retries: 1 }));
    await pass(10);
    controller.abort();
    expect([(await result).message, screen.all[0]]).toEqual(['the cause', '✗ top (error=the cause)']);
    expect(screen.all.at(-1)).toBe('  ⚠ clean-up (cancelled)');
  });
});

test('a task that has finished its row still rejects on an abort, and cancels what it started since', async () => {
  const { log, screen } = onScreen();
  const controller = new AbortController();
  const work = (task) => [task.warning('slow'), log.spinner('later'), never()][2];
  const result = log.task('t', work, { signal: controller.signal });
  controller.abort('enough');
  expect([await settled(result), screen.all]).toEqual([
    'enough',
    ['⚠ slow', '⚠ later (cancelled)', '⚠ slow (cancelled: enough)'],
  ]);
});

test('task.fail() without a throw resolves', async () => {
  const { log, screen } = onScreen();
  expect([await log.task('t', (task) => [task.fail('bad'), 7][1]), screen.all]).toEqual([7, ['✗ bad']]);
});

describe('parent', () => {
  test('puts work from a shared queue under its own task', async () => {
    const { log, screen } = onScreen({ columns: 90 });
    const limit = pLimit(1);
    // A queue that runs each job in the context of the one before it.
    let last = Promise.resolve();
    const jobs = [];
    const enqueue = (job) => new Promise((resolve) => jobs.push(() => resolve(job())));
    const a = log.task(
      'A',
      async (parent) => {
        await limit(() => log.task('a', () => sleep(10), { parent }));
        last = last.then(jobs.shift());
        await never();
      },
      { timeout: 50 },
    );
    const b = log.task('B', (parent) => enqueue(() => log.task('b', () => sleep(100), { parent })));
    await settled(Promise.allSettled([a, b]), 200);
    expect(screen.all).toEqual(['✗ A (error="A" timed out after 50 ms)', '  • a', '• B', '  • b']);
  });

  test('null makes a top-level task, which outlives the task that started it', async () => {
    const { log, screen } = onScreen();
    const work = () => [log.task('free', () => sleep(50), { parent: null }), raise(new Error('no'))];
    await settled(log.task('top', work), 50);
    expect(screen.all).toEqual(['✗ top (error=no)', '• free']);
  });

  test('that has failed already cancels the new task at once', async () => {
    const { log } = onScreen();
    let parent;
    const keep = (task) => {
      parent = task;
      raise(new Error('no'));
    };
    const error = await settled(log.task('top', keep));
    const work = vi.fn();
    const { name, cause } = await settled(log.task('late', work, { parent }));
    expect([name, cause, work.mock.calls]).toEqual(['AbortError', error, []]);
  });

  test('on another output cancels without indenting', async () => {
    const [first, second] = [onPipe(), onPipe()];
    await failure(first.log.task('top', (parent) => [second.log.task('far', never, { parent }), raise('no')]));
    expect(second.pipe.lines).toEqual(['• far…', '⚠ far (cancelled)']);
  });

  test('must be a task', () => {
    expect(() => onPipe().log.task('t', never, { parent: {} })).toThrow('Invalid parent');
  });
});

test("a second logger's command is killed by the timeout of the task around it, in a pipe too", async () => {
  const [first, second] = [onPipe(), onPipe()];
  await failure(first.log.task('top', () => sh(second.log, 'sleep 60'), { timeout: 50 }));
  expect([second.pipe.lines, second.log.snapshot()]).toEqual([['• run…', '⚠ run (cancelled)'], []]);
});
