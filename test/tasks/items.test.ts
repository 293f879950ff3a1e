import { describe, expect, test, vi } from 'vitest';
import { anyFrame, onPipe, onScreen, pass, sleep } from '../support/loggers';
import { failure, never, raise, settled } from '../support/tasks';

const item = (title, more) => ({ title, run: () => sleep(100).then(() => title), ...more });

describe('enabled', () => {
  test('false leaves an item out, and a function is asked when its turn comes', async () => {
    const { log, screen } = onScreen();
    let built = false;
    const build = async () => {
      await sleep(100);
      built = true;
    };
    const result = log.tasks([
      { title: 'a', run: build },
      item('off', { enabled: false }),
      item('later', { enabled: () => built }),
      item('async off', { enabled: async () => false, skip: () => raise('not to be asked') }),
      item('async on', { enabled: async () => 'yes' }),
      item('b', { enabled: undefined }),
    ]);
    expect(anyFrame(screen.all)).toEqual(['@ a', '◦ b']);
    expect(await settled(result, 400)).toEqual([undefined, undefined, 'later', undefined, 'async on', 'b']);
    expect(screen.all).toEqual(['• a', '• later', '• async on', '• b']);
    expect(log.summary()).toMatchObject({ done: 4, skipped: 0, notRun: 0, warnings: 0 });
  });

  test('an item that is left out is not counted after a failure either', async () => {
    const { log, pipe } = onPipe();
    const items = [
      { title: 'a', run: () => raise('no') },
      item('b', { enabled: false }),
      item('c', { enabled: () => false }),
    ];
    await failure(log.tasks(items));
    expect(pipe.lines).toEqual(['• a…', '✗ a (error=no)']);
    expect((await failure(log.tasks(items, { keepGoing: true }))).message).toBe('1 of 1 tasks failed');
  });

  test.each([() => raise('a bug'), async () => raise('a bug')])(
    'that throws fails the item, without a retry',
    async (enabled) => {
      const { log, pipe } = onPipe({ level: 'error' });
      const run = vi.fn();
      expect(await failure(log.tasks([{ title: 'a', run, enabled, retries: 2 }]))).toBe('a bug');
      expect([pipe.lines, run.mock.calls]).toEqual([['✗ a (error=a bug)'], []]);
    },
  );

  test('that an earlier item switches off does not make a later one count as not run', async () => {
    const { log } = onPipe();
    const second = item('b');
    await log.tasks([{ title: 'a', run: () => (second.enabled = false) }, second, { title: 'c', run() {} }]);
    expect(log.summary()).toMatchObject({ outcome: 'succeeded', done: 2, notRun: 0 });
  });

  test('that is async and aborts the list leaves no row, and skip is not asked', async () => {
    const { log, pipe } = onPipe();
    const controller = new AbortController();
    const skip = vi.fn();
    const enabled = async () => !controller.abort('enough');
    await failure(log.tasks([item('a', { enabled, skip })], { signal: controller.signal }));
    expect([pipe.lines, skip.mock.calls]).toEqual([[], []]);
  });

  test('that never answers does not hold up an abort', async () => {
    const { log } = onScreen();
    const controller = new AbortController();
    const result = failure(log.tasks([item('a', { enabled: never })], { signal: controller.signal }));
    await pass(10);
    controller.abort('enough');
    expect(await result).toBe('enough');
  });

  test('that aborts the list keeps its item from running', async () => {
    const controller = new AbortController();
    const run = vi.fn();
    const enabled = () => !controller.abort('enough');
    expect(await failure(onPipe().log.tasks([{ title: 'a', run, enabled }], { signal: controller.signal }))).toBe(
      'enough',
    );
    expect(run).not.toHaveBeenCalled();
  });
});

describe('a command item', () => {
  test("has one row, takes exec's options, and gives exec's result", async () => {
    const { log, pipe } = onPipe();
    const results = await log.tasks([
      { title: 'fmt', command: 'cat', input: 'text' },
      { command: 'echo', args: ['a b'] },
      { command: 'false', skip: async () => 'dry run' },
      { command: 'false', enabled: false },
    ]);
    expect(results.map((result) => result?.stdout)).toEqual(['text', 'a b\n', undefined, undefined]);
    expect(pipe.lines.filter((line) => !line.endsWith('…'))).toEqual([
      '• fmt',
      '• echo "a b"',
      '• false (skipped: dry run)',
    ]);
  });

  test('that fails cancels its sibling, and its stack points at the caller', async () => {
    const { log, pipe } = onPipe();
    const items = [
      { command: 'sleep', args: ['60'] },
      { command: 'echo bad; exit 3', shell: true, title: 'lint' },
      { command: 'true' },
    ];
    const error = await failure(log.tasks(items, { concurrency: 2 }));
    expect([error.exitCode, error.stack.split('\n')[1]]).toEqual([3, expect.stringContaining('items.test')]);
    expect(pipe.lines.slice(2)).toEqual([
      '✗ lint (error=echo bad; exit 3 exited with code 3)',
      '  │ bad',
      '⚠ sleep 60 (cancelled)',
      '• true (not run)',
    ]);
  });

  test.each([
    [{ command: '' }, 'Invalid command'],
    [{ command: 'a', args: 'b' }, 'Invalid args'],
    [{ command: 'a', killDelay: -1 }, 'Invalid killDelay'],
  ])('%j throws before anything runs', (wrong, message) => {
    const { log, pipe } = onPipe();
    expect(() => log.tasks([item('a'), wrong])).toThrow(message);
    expect(pipe.text).toBe('');
  });
});

test('an unknown option gets a hint only if a name is close', async () => {
  const { log, pipe } = onPipe({ level: 'error' });
  await log.tasks([{ title: 'a', run() {}, rendererOptions: {}, enable: true }]);
  expect(pipe.lines).toEqual([
    '⚠ the option "rendererOptions" is unknown and ignored',
    '⚠ the option "enable" is unknown and ignored; did you mean "enabled"?',
  ]);
});
