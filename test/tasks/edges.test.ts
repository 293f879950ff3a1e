import { AsyncLocalStorage } from 'node:async_hooks';
import { getEventListeners } from 'node:events';
import { describe, expect, test, vi } from 'vitest';
import { SharedProgress } from '../../src';
import { onPipe, pass, sleep, times } from '../support/loggers';
import { runPiped } from '../support/process';
import { failure, never, raise, settled } from '../support/tasks';

const item = (title, run = () => {}) => ({ title, run });

test.each([
  ['task function', (log) => log.task('a', 'work')],
  ['timeout', (log) => log.task('a', never, { timeout: -1 })],
  ['retryIf', (log) => log.task('a', never, { retryIf: true })],
  ['parent', (log) => log.task('a', never, { parent: {} })],
  ['concurrency', (log) => log.tasks([item('a')], { concurrency: '2' })],
  ['signal', (log) => log.tasks([item('a')], { signal: new AbortController() })],
])('a wrong %s throws at once, and starts nothing', (name, call) => {
  const { log, pipe } = onPipe();
  expect(() => call(log)).toThrow(`Invalid ${name}`);
  expect(pipe.lines).toEqual([]);
});

test('a spinner is refused as the option parent', () => {
  const spinner = onPipe().log.spinner('a');
  expect(() => onPipe().log.task('b', never, { parent: spinner })).toThrow('Invalid parent');
  spinner.stop();
});

describe('work that is over', () => {
  test('leaves no timer, and no listener on its signal', async () => {
    vi.useFakeTimers();
    const { log } = onPipe();
    const { signal } = new AbortController();
    await log.tasks([{ ...item('a'), timeout: 1000, signal }], { signal });
    expect([vi.getTimerCount(), getEventListeners(signal, 'abort')]).toEqual([0, []]);
  });

  test('stops the tracking of promises, once for a whole list', async () => {
    const disable = vi.spyOn(AsyncLocalStorage.prototype, 'disable');
    await onPipe().log.tasks([item('a'), item('b'), item('c')]);
    expect(disable).toHaveBeenCalledTimes(1);
  });

  test('reports no note after its end', async () => {
    const { log } = onPipe({ level: 'debug' });
    const types = [];
    log.subscribe(({ type }) => types.push(type));
    await log.task('a', (task) => [task.success(), task.note('late')]);
    expect(types).toEqual(['start', 'end']);
  });
});

test.each([
  ['a subtask that is never awaited', (log, abort) => log.task('b', never) && abort()],
  [
    'a skip function that aborts its list and throws',
    (log, abort) => log.tasks([{ ...item('b'), skip: () => raise(abort()) }]),
  ],
])('an abort causes no unhandled rejection in %s', async (_name, start) => {
  const { log } = onPipe();
  const controller = new AbortController();
  const unhandled = vi.fn();
  process.on('unhandledRejection', unhandled);
  const work = () => start(log, () => controller.abort('stop'));
  await failure(log.task('a', work, { signal: controller.signal }));
  await sleep(1);
  process.off('unhandledRejection', unhandled);
  expect(unhandled).not.toHaveBeenCalled();
});

test('an abort just as the function returns gives a result that agrees with the summary', async () => {
  const results = new Set();
  for (let ticks = 0; ticks < 6; ticks++) {
    const { log } = onPipe();
    const controller = new AbortController();
    const abortAfter = (left) => (left > 0 ? queueMicrotask(() => abortAfter(left - 1)) : controller.abort('stop'));
    const result = log.task('a', () => abortAfter(ticks) ?? 'value', { signal: controller.signal });
    results.add(`${await result.catch(String)} ${log.summary().outcome}`);
  }
  expect([...results]).toEqual(['stop cancelled', 'value succeeded']);
});

describe('a retry', () => {
  test('that throws after an attempt has timed out still cancels what it started', async () => {
    vi.useFakeTimers();
    const { log } = onPipe();
    const work = (task) => (task.attempt === 1 ? never() : [log.spinner('left'), raise('no')]);
    expect(await settled(log.task('a', work, { timeout: 10, retries: 1, retryDelay: 1 }), 20)).toBe('no');
    expect(log.snapshot()).toEqual([]);
  });

  test('ends without a secret that became known after its row showed it', async () => {
    const { log, pipe } = onPipe();
    const work = (task) => (task.attempt === 1 ? raise('bad hunter22') : log.redact('hunter22'));
    await log.task('a', work, { retries: 1 });
    expect(pipe.lines.at(-1)).toBe('• a (attempt=2, lastError=bad ***)');
  });

  test('is not asked about after the last attempt', async () => {
    const retryIf = vi.fn(() => true);
    await failure(onPipe().log.task('a', () => raise('no'), { retries: 1, retryIf }));
    expect(retryIf.mock.calls).toEqual([['no', 1]]);
  });

  test('does not happen if the signal aborts while retryIf is pending', async () => {
    const controller = new AbortController();
    const retryIf = async () => !controller.abort('stop');
    const options = { retries: 1, retryIf, signal: controller.signal };
    expect(await failure(onPipe().log.task('a', () => raise('no'), options))).toBe('stop');
  });

  test('does not happen if retryIf throws, and the trail says so', async () => {
    const { log, pipe } = onPipe({ level: 'error' });
    await failure(log.task('a', () => raise('no'), { retries: 1, retryIf: () => raise('bug') }));
    expect(pipe.lines).toEqual(['✗ a (error=no)', '  │ retryIf threw (error=bug)']);
  });

  test('does not wait for its delay if a listener aborts at the failure', async () => {
    vi.useFakeTimers();
    const { log } = onPipe();
    const controller = new AbortController();
    log.subscribe(({ note }) => note && controller.abort('stop'));
    const options = { retries: 1, retryDelay: 60_000, signal: controller.signal };
    expect(await settled(log.task('a', () => raise('no'), options))).toBe('stop');
  });

  test('that is aborted in its delay cancels what the failed attempt has started since', async () => {
    vi.useFakeTimers();
    const { log } = onPipe();
    const controller = new AbortController();
    const work = () => sleep(20).then(() => log.spinner('late'));
    const result = failure(
      log.task('a', work, { timeout: 10, retries: 1, retryDelay: 1000, signal: controller.signal }),
    );
    await pass(30);
    expect(log.snapshot()[0].children).toHaveLength(1);
    controller.abort();
    await result;
    expect(log.snapshot()).toEqual([]);
  });

  test("cancels the failed attempt's shared count, and ignores its skip", async () => {
    const { log, pipe } = onPipe();
    let first;
    const work = (task) => {
      first ??= { task, progress: new SharedProgress(task.share()) };
      if (task.attempt === 1) raise('no');
      first.task.skip('stale');
      return first.progress.cancelled;
    };
    const ends = [];
    log.subscribe((event) => event.type === 'end' && ends.push(event.reason));
    expect(await log.task('a', work, { retries: 1 })).toBe(true);
    expect([ends, pipe.lines.at(-1)]).toEqual([[undefined], '• a (attempt=2, lastError=no)']);
  });
});

describe('a failure', () => {
  test('has its stack at debug level', async () => {
    const { log, pipe } = onPipe({ level: 'debug' });
    await failure(log.task('a', () => raise(new Error('no'))));
    expect(pipe.text).toMatch(/│ +at .*edges\.test/);
  });

  test('without a throw prints the trail too', async () => {
    const { log, pipe } = onPipe({ level: 'error' });
    await log.task('a', (task) => task.note('tried').fail());
    expect(pipe.lines).toEqual(['✗ a', '  │ tried']);
  });

  test('cancels a spinner that its clean-up leaves running', async () => {
    const { log } = onPipe();
    const work = () => {
      log.task('inner', never).catch(() => log.spinner('tidying'));
      raise('no');
    };
    await failure(log.task('a', work));
    expect(log.snapshot()).toEqual([]);
  });

  test('by a timeout names three of the rows that ran', async () => {
    vi.useFakeTimers();
    const { log } = onPipe();
    const work = () => Promise.all(times(5, (n) => log.task(`${n}`, never)));
    const { message } = await settled(log.task('a', work, { timeout: 10 }), 10);
    expect(message).toBe('"a" timed out after 10 ms while running "1", "2", "3" and 2 more');
  });

  test('that is not an object is forgotten after 10,000 others, which bounds the memory', async () => {
    const { log, pipe } = onPipe({ level: 'error' });
    const work = async () => {
      for (let n = 0; n <= 10_000; n++) await failure(log.task('inner', () => raise(`no ${n}`)));
      raise('no 0');
    };
    await failure(log.task('a', work));
    expect(pipe.lines.at(-1)).toBe('✗ a (error=no 0)');
  });
});

test('an unfinished task keeps the fields that show how far it got', async () => {
  const { stderr } = await runPiped(`log.task('a', (task) => [task.withField('step', 3), process.exit(1)]);`);
  expect(stderr).toMatch(/✗ a \(unfinished, step=3\)/);
});

describe('a list', () => {
  test('warns of an unknown option', async () => {
    const { log, pipe } = onPipe();
    await log.tasks([], { concurrent: 2 });
    expect(pipe.text).toMatch(/^⚠ .*concurrent.*concurrency/);
  });

  test('does not run an item that was cancelled while its skip was asked', async () => {
    vi.useFakeTimers();
    const run = vi.fn();
    await settled(onPipe().log.tasks([{ ...item('a', run), skip: () => sleep(100), timeout: 10 }]), 10);
    await pass(100);
    expect(run).not.toHaveBeenCalled();
  });

  test('causes no unhandled rejection if its task fails without awaiting it', async () => {
    const { code } = await runPiped(`await log.task('a', () => {
      log.tasks([{ title: 'b', run: () => sleep(50) }]);
      throw 'no';
    }).catch(() => {});`);
    expect(code).toBe(0);
  });

  test('rejects with its first failure, though the signal then aborts', async () => {
    const controller = new AbortController();
    const { log } = onPipe();
    log.subscribe(({ waiting }) => waiting && controller.abort('later'));
    const list = [item('a', () => raise('first')), item('b')];
    expect(await failure(log.tasks(list, { signal: controller.signal }))).toBe('first');
  });

  test('has printed all its lines by the time that abort() returns, so that the program may exit', async () => {
    const { log, pipe } = onPipe();
    const controller = new AbortController();
    const result = failure(
      log.task('all', () => log.tasks([item('a', never), item('b')]), { signal: controller.signal }),
    );
    controller.abort('stop');
    expect(pipe.lines.slice(2)).toEqual(['  ⚠ a (cancelled)', '  • b (not run)', '⚠ all (cancelled: stop)']);
    await result;
  });
});
