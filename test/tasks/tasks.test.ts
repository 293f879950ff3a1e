import { describe, expect, test, vi } from 'vitest';
import { Logger, TaskTimeoutError, trailOf } from '../../src';
import { anyFrame, onPipe, onScreen, pass, sleep, tick, times } from '../support/loggers';
import { runPiped } from '../support/process';

import { never, raise, settled } from '../support/tasks';

describe('nesting', () => {
  const twoAtOnce = (log) =>
    log.task('all', () =>
      Promise.all(
        [...'ab'].map((name, index) =>
          log.task(name, async () => {
            await sleep(10 + index);
            const done = log.step(`${name} step`);
            await sleep(10);
            log.withFields({}).info(`${name} line`);
            done();
            return name;
          }),
        ),
      ),
    );

  test('concurrent tasks keep their own children and depth', async () => {
    const { log, screen } = onScreen();
    expect(await settled(twoAtOnce(log), 50)).toEqual(['a', 'b']);
    const own = (name) => [`  • ${name}`, `    • ${name} step`, `      • ${name} line`, '    • completed'];
    expect(screen.all).toEqual(['• all', ...own('a'), ...own('b')]);
  });

  test.each([{ renderer: 'plain' }, { rows: 3 }])(
    'with %j, where their lines interleave, each names its task',
    async (options) => {
      const { log, screen } = onScreen(options);
      await settled(twoAtOnce(log), 50);
      expect(screen.all.filter((line) => !line.endsWith('…'))).toEqual([
        '    • [a] a step',
        '    • [b] b step',
        '      • [a] a line',
        '    • [a] completed',
        '  • a',
        '      • [b] b line',
        '    • [b] completed',
        '  • b',
        '• all',
      ]);
      expect(screen.all.filter((line) => line.endsWith('…'))).toEqual(['• all…', '  • a…', '  • b…']);
    },
  );

  test('a task alone needs no name, until something comes between its lines', async () => {
    const { log, screen } = onScreen({ renderer: 'plain' });
    setTimeout(() => log.info('outside'), 5);
    await settled(
      log.task('solo', async () => [log.info('one'), await sleep(10), log.info('two')]),
      10,
    );
    expect(screen.all).toEqual(['• solo…', '  • one', '• outside', '  • [solo] two', '• solo']);
  });

  test('applies to any logger on the same output, and only while the task runs', async () => {
    const { log, screen } = onScreen();
    const [same, elsewhere] = [new Logger({ stream: screen, color: false }), onPipe()];
    log.increasePadding();
    const work = () => {
      same.spinner('same output').success();
      elsewhere.log.info('elsewhere');
      setTimeout(() => log.info('late'), 10);
    };
    await settled(log.task('task', work), 10);
    expect([screen.all, elsewhere.pipe.lines]).toEqual([
      ['  • task', '    • same output', '  • late'],
      ['• elsewhere'],
    ]);
  });

  test('collapse hides the children on success, but for warnings', async () => {
    const { log, screen } = onScreen();
    const children = () => [log.info('child'), log.warn('careful'), log.spinner('spinner').success()];
    await log.task('good', children, { collapse: true });
    await settled(log.task('bad', () => [log.info('child'), raise(new Error('no'))], { collapse: true }));
    expect(screen.all).toEqual(['• good', '  ⚠ careful', '✗ bad (error=no)', '  • child']);
  });

  test('maxDepth hides deeper rows, but not their warnings and failures', async () => {
    const { log, screen } = onScreen({ maxDepth: 1 });
    const deep = async () => {
      await log.task('fine', () => sleep(100));
      await log.task('bad', () => [log.warn('careful'), raise(new Error('no'))]).catch(() => {});
    };
    const result = log.task('top', () => log.task('middle', deep));
    expect(screen.all).toEqual(['⠋ top', '  ⠋ middle']);
    await settled(result, 100);
    expect(screen.all).toEqual(['• top', '  • middle', '    ⚠ [bad] careful', '    ✗ bad (error=no)']);
  });

  test('a delayed task shows as soon as it has a child', () => {
    const { log, screen } = onScreen();
    log.task('delayed', () => [log.info('child'), never()][1], { delay: 5000 });
    expect(screen.all).toEqual(['⠋ delayed', '  • child']);
  });

  test('a bar appears once the task has a total', () => {
    const { log, screen } = onScreen({ progressBarWidth: 5 });
    let own;
    log.task('task', (task) => {
      own = task;
      return never();
    });
    expect(screen.all).toEqual(['⠋ task']);
    own.setTotal(5).advance(2);
    tick();
    expect(screen.all[0]).toMatch(/^⠙ task ━━─── 40% 2\/5/);
  });
});

describe('outcomes', () => {
  test('a task can skip, set its own outcome, and still fail after that', async () => {
    const { log, screen } = onScreen({ specialBullets: true });
    await log.task('deploy', (task) => task.skip('no token'));
    expect(await log.task('lint', (task) => [task.warning('3 warnings'), 3][1])).toBe(3);
    await settled(log.task('liar', (task) => [task.success(), raise(new Error('after all'))]));
    expect(screen.all).toEqual([
      '○ deploy (skipped: no token)',
      '⚠ 3 warnings',
      '✓ liar',
      '✗ liar (error=after all)',
    ]);
  });

  test.each([
    [new Error('disk full'), 'disk full'],
    ['just text', 'just text'],
  ])('one failure rejects with the same error, and prints its reason once', async (error, reason) => {
    const { log, screen } = onScreen();
    expect(await settled(log.task('a', () => log.task('b', () => log.task('c', () => raise(error)))))).toBe(error);
    expect(screen.all).toEqual(['✗ a', '  ✗ b', `    ✗ c (error=${reason})`]);
  });

  test('an error that wraps a failure adds only its own words', async () => {
    const { log, screen } = onScreen();
    const inner = () => log.task('inner', (task) => [task.note('clue'), raise(new Error('disk full'))]);
    const error = await settled(
      log.task('outer', () => inner().catch((cause) => raise(new Error('no release', { cause })))),
    );
    expect(screen.all).toEqual(['✗ outer (error=no release)', '  ✗ inner (error=disk full)', '    │ clue']);
    expect(trailOf(error).entries.map(({ message }) => message)).toEqual(['clue']);
  });

  test('an abort cancels the task and all inside it, without a retry', async () => {
    const { log, screen } = onScreen();
    const controller = new AbortController();
    const work = vi.fn(() => [log.spinner('spinner'), log.task('child', never)][1]);
    const result = log.task('parent', work, { signal: controller.signal, retries: 3 });
    controller.abort('user left');
    expect(await settled(result)).toBe('user left');
    expect(await settled(log.task('too late', work, { signal: AbortSignal.abort() }))).toMatchObject({
      name: 'AbortError',
    });
    expect(work).toHaveBeenCalledOnce();
    expect(screen.all).toEqual([
      '⚠ parent (cancelled: user left)',
      '  ⚠ spinner (cancelled)',
      '  ⚠ child (cancelled)',
      '⚠ too late (cancelled)',
    ]);
  });

  test('an abort also ends the wait between attempts', async () => {
    const { log, screen } = onScreen();
    const controller = new AbortController();
    const result = log.task('t', () => raise(new Error('no')), {
      signal: controller.signal,
      retries: 1,
      retryDelay: 9000,
    });
    await pass(10);
    controller.abort('enough');
    expect([await settled(result), screen.all, vi.getTimerCount()]).toEqual([
      'enough',
      ['⚠ t (cancelled: enough)'],
      0,
    ]);
  });
});

describe('timeouts and retries', () => {
  test('a timeout aborts the signal, and says where the task was stuck', async () => {
    const { log, screen } = onScreen({ columns: 140 });
    let signal;
    const work = (task) => {
      signal = task.note('starting').signal;
      return log.task('upload', (upload) => [upload.note('sent', { part: 3 }), never()][1]);
    };
    const error = await settled(log.task('deploy', work, { timeout: 500 }), 500);
    const message = '"deploy" timed out after 500 ms while running "upload"; last notes: starting; sent (part=3)';
    expect(error).toBeInstanceOf(TaskTimeoutError);
    expect(trailOf(error).entries.map(({ task }) => task)).toEqual(['deploy', 'upload']);
    expect([error.message, error.timeout, signal.reason]).toEqual([message, 500, error]);
    expect(screen.all).toEqual([`✗ deploy (error=${message})`, '  │ starting', '  ⚠ upload (cancelled)']);
  });

  test('each attempt has its own timeout, and calls from a timed-out attempt change nothing', async () => {
    const { log, screen } = onScreen();
    const work = async (task) => {
      await sleep(task.attempt === 1 ? 170 : 90);
      if (task.attempt === 1) task.updateMessage('late').setTotal(9).advance().success('late');
      return task.attempt;
    };
    const result = log.task('task', work, { timeout: 100, retries: 1, retryDelay: 20 });
    await pass(180);
    const line = 'task (attempt=2, lastError="task" timed out after 100 ms)';
    expect(anyFrame(screen.all)).toEqual([`@ ${line}`]);
    expect([await settled(result, 50), screen.all, vi.getTimerCount()]).toEqual([2, [`• ${line}`], 0]);
  });

  test('a retry says why, also in a pipe', async () => {
    const { log, pipe } = onPipe();
    await log.task('push', (task) => task.attempt > 1 || raise(new Error('reset\nby peer')), { retries: 1 });
    expect(pipe.lines).toEqual([
      '• push…',
      '• push… (attempt=2, lastError=reset by peer)',
      '• push (attempt=2, lastError=reset by peer)',
    ]);
  });

  test("a timeout's message does not quote that of an earlier attempt", async () => {
    const { log } = onScreen();
    const work = (task) => [task.note(`try ${task.attempt}`), never()][1];
    const error = await settled(log.task('t', work, { timeout: 10, retries: 3, retryDelay: 1 }), 100);
    expect(error.message).toBe('"t" timed out after 10 ms; last notes: try 4');
  });

  test('timers run between attempts', async () => {
    const { code, stdout } = await runPiped(`
      await log.task('t', () => { throw new Error('no'); }, { retries: Infinity, signal: AbortSignal.timeout(50) })
        .catch((error) => console.log(error.name));`);
    expect([code, stdout]).toEqual([0, 'TimeoutError\n']);
  });

  test.each([
    ['says no', (error, attempt) => `${error.message}${attempt}` !== 'no2', 2],
    ['is async', async () => false, 1],
    ['throws', () => raise(new Error('a bug')), 1],
  ])('a failure is final if retryIf %s', async (_name, retryIf, attempts) => {
    const error = new Error('no');
    const work = vi.fn(() => raise(error));
    await expect(onPipe().log.task('t', work, { retries: 5, retryIf })).rejects.toBe(error);
    expect(work).toHaveBeenCalledTimes(attempts);
  });

  test('a late rejection is not unhandled, and work that never settles still times out', async () => {
    const result = await runPiped(`
      const late = async () => { const child = log.task('child', () => sleep(200)); await sleep(100); await child; };
      for (const work of [late, () => new Promise(() => {})]) {
        await log.task('t', work, { timeout: 20 }).catch((error) => console.log(error.name));
        await sleep(300);
      }`);
    expect(result).toMatchObject({ code: 0, stdout: 'TaskTimeoutError\nTaskTimeoutError\n' });
  });
});

describe('the trail', () => {
  const noting = (task) => task.note('resolved', { host: 'eu' }).withField('port', 440 + task.attempt);

  test('is silent on success', async () => {
    const { log, screen } = onScreen();
    await log.withField('own', 1).task('connect', (task) => {
      noting(task);
      expect(screen.all).toEqual(['⠋ connect (own=1, port=441)']);
    });
    expect(screen.all).toEqual(['• connect (own=1)']);
  });

  test('is printed attempt by attempt on failure, and is data too', async () => {
    const { log, screen } = onScreen();
    const error = await settled(
      log.task('connect', (task) => [noting(task), raise(new Error(`no ${task.attempt}`))], { retries: 1 }),
    );
    expect(screen.all).toEqual([
      '✗ connect (error=no 2)',
      '  │ attempt 1',
      '  │   resolved (host=eu)',
      '  │   port=441',
      '  │   failed (error=no 1)',
      '  │ attempt 2',
      '  │   resolved (host=eu)',
      '  │   port=442',
    ]);
    expect(trailOf(error).entries[3]).toEqual({
      task: 'connect',
      attempt: 2,
      message: 'resolved',
      fields: { host: 'eu' },
    });
    expect([trailOf(new Error('other')), trailOf('text')]).toEqual([undefined, undefined]);
  });

  test('is bounded, and says how much it dropped', async () => {
    const { log, screen } = onScreen();
    const error = await settled(
      log.task('t', (task) => [times(1000, (n) => task.note(`note ${n}`)), raise(new Error('no'))]),
    );
    expect(screen.all.slice(1, 3)).toEqual(['  │ (900 earlier notes dropped)', '  │ note 901']);
    expect([trailOf(error).dropped, trailOf(error).entries.length]).toEqual([900, 100]);
  });
});
