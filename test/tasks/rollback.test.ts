import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { anyFrame, onPipe, onScreen, pass, sleep } from '../support/loggers';
import { scratch } from '../support/process';
import { failure, never, raise, settled, sh, WAIT_WHEN_READY } from '../support/tasks';

test('runs once after the last attempt, as a subtask, and is awaited before the rejection', async () => {
  const { log, screen } = onScreen();
  const error = new Error('refused');
  const rollback = vi.fn(() => log.task('deleting the tag', () => sleep(100)));
  const onReject = vi.fn();
  log.task('publish', () => raise(error), { retries: 1, retryDelay: 1, rollback }).catch(onReject);
  await vi.waitUntil(() => rollback.mock.calls.length, { interval: 1 });
  expect(anyFrame(screen.all).slice(1)).toEqual(['  @ rolling back', '    @ deleting the tag']);
  expect(onReject).not.toHaveBeenCalled();
  await pass(100);
  expect([rollback.mock.calls, onReject.mock.calls]).toEqual([[[error]], [[error]]]);
  expect(screen.all).toEqual([
    '✗ publish (error=refused)',
    '  │ attempt 1',
    '  │   failed (error=refused)',
    '  • rolling back',
    '    • deleting the tag',
  ]);
});

test.each([
  ['succeeds', (log, options) => log.task('a', () => {}, options)],
  ['calls task.fail() and resolves', (log, options) => log.task('a', (task) => task.fail(), options)],
  [
    'is aborted before it starts',
    (log, options) => log.task('a', never, { ...options, signal: AbortSignal.abort() }),
  ],
  [
    'times out while its skip is asked',
    (log, options) => log.tasks([{ ...options, title: 'a', run: never, skip: never, timeout: 1 }]),
  ],
  [
    'is never run',
    (log, options) =>
      log.tasks([
        { title: 'a', run: () => raise('no') },
        { ...options, title: 'b', run: never },
      ]),
  ],
])('does not run for a task that %s', async (_name, start) => {
  const { log, screen } = onScreen();
  const rollback = vi.fn();
  await settled(start(log, { rollback }), 10);
  expect(rollback).not.toHaveBeenCalled();
  expect(screen.text).not.toContain('rolling back');
});

test('is not cancelled by an abort, a timeout around it, or the limit on clean-up', async () => {
  const { log, screen } = onScreen({ columns: 90, durations: false });
  const controller = new AbortController();
  const inner = () => log.task('inner', never, { rollback: () => sleep(60_000) });
  const result = failure(
    log.task('outer', inner, { signal: controller.signal, timeout: 100, rollback: () => log.info('last') }),
  );
  controller.abort('enough');
  await pass(60_000);
  expect([await result, screen.all]).toEqual([
    'enough',
    [
      '⚠ outer (cancelled: enough)',
      '  ⚠ inner (cancelled)',
      '    • rolling back',
      '  • rolling back',
      '    • last',
    ],
  ]);
});

test('starts only once the commands of the task are gone', async () => {
  const cwd = scratch();
  const { log } = onPipe();
  const work = () =>
    Promise.all([
      sh(log, `trap 'sleep 0.2; echo gone >> log; exit 1' TERM; ${WAIT_WHEN_READY}`, {
        cwd,
        killDelay: 60_000,
      }),
      sh(log, 'until [ -e ready ]; do sleep 0.02; done; exit 1', { cwd }),
    ]);
  await failure(log.task('a', work, { rollback: () => sh(log, 'echo undone >> log', { cwd }) }));
  expect(readFileSync(join(cwd, 'log'), 'utf8')).toBe('gone\nundone\n');
});

test('that throws is shown and counted, and the task rejects with its own error', async () => {
  const { log, screen } = onScreen();
  const error = await settled(log.task('publish', () => raise('refused'), { rollback: () => raise('no tag') }));
  expect([error, screen.all]).toEqual([
    'refused',
    ['✗ publish (error=refused)', '  ✗ rolling back (error=no tag)'],
  ]);
  expect(log.summary().failures).toEqual([
    { path: ['publish', 'rolling back'], error: 'no tag' },
    { path: ['publish'], error: 'refused' },
  ]);
});

test("that throws the task's own error does not take its place as the cause", async () => {
  const { log } = onPipe();
  await failure(log.task('publish', () => raise(new Error('refused')), { rollback: raise }));
  expect(log.summary().failures).toContainEqual({ path: ['publish'], error: 'refused' });
});

test('does not run for an interactive command that was still waiting for the terminal', async () => {
  const { log } = onPipe();
  const rollback = vi.fn();
  const items = [
    { command: 'false', interactive: true },
    { command: 'sleep', args: ['60'], interactive: true, rollback },
  ];
  await failure(log.tasks(items, { concurrency: 2 }));
  expect(rollback).not.toHaveBeenCalled();
});

test('leaves what it has not finished to the task around it', async () => {
  const { log, pipe } = onPipe();
  const rollback = () => void log.spinner('left');
  await failure(log.task('outer', () => log.task('inner', () => raise('no'), { rollback })));
  expect(pipe.text).toContain('left (cancelled)');
});

test('is called as a method of its item, as run is', async () => {
  const item = { title: 'a', run: () => raise('no'), rollback: vi.fn() };
  await failure(onPipe().log.tasks([item]));
  expect(item.rollback.mock.contexts).toEqual([item]);
});

test('does not keep a list going while it runs', async () => {
  const { log } = onScreen();
  const late = vi.fn();
  const items = [
    { title: 'a', run: () => raise('no'), rollback: () => sleep(100) },
    { title: 'b', run: () => sleep(10) },
    { title: 'c', run: late },
  ];
  expect(await settled(log.tasks(items, { concurrency: 2 }), 100)).toBe('no');
  expect([late.mock.calls, log.summary()]).toMatchObject([[], { failed: 1, cancelled: 1, notRun: 1 }]);
});

test('must be a function', () => {
  expect(() => onPipe().log.task('a', never, { rollback: 'git tag -d' })).toThrow('Invalid rollback');
});
