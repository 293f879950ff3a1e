import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { onPipe, onScreen, pass, sleep } from '../support/loggers';
import { runPiped, scratch } from '../support/process';
import { failure, never, raise, settled, sh, WAIT_WHEN_READY } from '../support/tasks';

test.each([
  ['a success', () => 'value', ['second', 'first', 'settled']],
  ['a failure', () => raise('no'), ['second', 'first', 'second', 'first', 'rollback', 'settled']],
  ['a timeout', never, ['second', 'first', 'second', 'first', 'rollback', 'settled']],
  ['an abort', (abort) => abort() ?? never(), ['second', 'first', 'rollback', 'settled']],
])('after %s, deferred actions run last first, before a retry or the rollback', async (_name, end, expected) => {
  const { log } = onScreen();
  const controller = new AbortController();
  const journal = [];
  // Each takes longer than the timeout, and starts its task only after a wait.
  const action = (word) => () => sleep(200).then(() => log.task(word, () => journal.push(word)));
  const work = ({ defer }) => {
    defer(action('first'));
    defer(action('second'));
    return end(() => controller.abort());
  };
  const rollback = () => journal.push('rollback');
  const options = { timeout: 100, retries: 1, retryDelay: 1, rollback, signal: controller.signal };
  await settled(
    log.task('a', work, options).finally(() => journal.push('settled')),
    2000,
  );
  expect(journal).toEqual(expected);
});

test('the row stays open, and what the action logs is shown under it', async () => {
  const { log, pipe } = onPipe();
  const controller = new AbortController();
  const work = (task) => [task.defer(() => sleep(1).then(() => log.info('removed'))), controller.abort('enough')];
  await failure(log.task('a', work, { signal: controller.signal }));
  expect(pipe.lines).toEqual(['• a…', '  • removed', '⚠ a (cancelled: enough)']);
});

test("an action starts only once the attempt's commands are gone, and may name the task as its parent", async () => {
  const cwd = scratch();
  const { log } = onPipe();
  const work = (task) => {
    task.defer(() => sh(log, 'echo clean >> log', { cwd, parent: task }));
    return Promise.all([
      sh(log, `trap 'sleep 0.2; echo gone >> log; exit 1' TERM; ${WAIT_WHEN_READY}`, {
        cwd,
        killDelay: 60_000,
      }),
      sh(log, 'until [ -e ready ]; do sleep 0.02; done; exit 1', { cwd }),
    ]);
  };
  await failure(log.task('a', work));
  expect(readFileSync(join(cwd, 'log'), 'utf8')).toBe('gone\nclean\n');
});

test('the timeout of the task around it does not cancel an action, however long that takes', async () => {
  const { log, screen } = onScreen({ columns: 90, durations: false });
  const inner = (task) => task.defer(() => log.task('clean-up', () => sleep(60_000)));
  const next = vi.fn();
  await settled(
    log.task('outer', () => log.task('inner', inner).then(next), { timeout: 10 }),
    60_000,
  );
  expect([screen.all.slice(1), next.mock.calls]).toEqual([['  ⚠ inner (cancelled)', '    • clean-up'], []]);
});

test('an action that throws fails an attempt that had succeeded, and the others still run', async () => {
  const { log, screen } = onScreen();
  const work = (task) => {
    task.defer(() => log.info('ran'));
    task.defer(() => raise('second'));
    task.defer(() => raise('busy'));
  };
  expect(await settled(log.task('a', work))).toBe('busy');
  expect(screen.all).toEqual(['✗ a (error=busy)', '  ✗ cleaning up after a (error=second)', '  • ran']);
});

test('an attempt that an action has failed is retried', async () => {
  const work = (task) => task.defer(() => task.attempt > 1 || raise('busy')) ?? task.attempt;
  expect(await onPipe().log.task('a', work, { retries: 1 })).toBe(2);
});

test("an action's failure does not replace the attempt's own, and a subtask's is shown once", async () => {
  const { log, screen } = onScreen();
  const work = (task) => [task.defer(() => log.task('rm', () => raise(new Error('busy')))), raise('no')];
  expect(await settled(log.task('a', work))).toBe('no');
  expect(screen.all).toEqual(['✗ a (error=no)', '  ✗ rm (error=busy)']);
});

test('after its attempt has ended an action runs at once, and may start tasks even after a rollback', async () => {
  const { log, screen } = onScreen({ columns: 90 });
  const work = vi.fn(never);
  await settled(log.task('a', work, { timeout: 10, rollback() {} }), 10);
  const [[late]] = work.mock.calls;
  const action = vi.fn(() => sleep(10).then(() => log.task('rm', () => {})));
  late.defer(action);
  expect(action).toHaveBeenCalledOnce();
  late.defer(() => raise('busy'));
  await pass(10);
  expect(screen.all.slice(2)).toEqual(['✗ cleaning up after a (error=busy)', '• rm']);
});

test('after Ctrl-C an action can start a command after any wait, while the function itself cannot', async () => {
  const { stdout } = await runPiped(`
    const say = (word) => log.exec('echo', [word]).then(() => console.log(word), () => console.log('no ' + word));
    const work = async (task) => {
      const cleaning = new Promise((resolve) => task.defer(async () => { resolve(); await sleep(20); await say('clean-up'); }));
      const alive = stayAlive();
      process.kill(process.pid, 'SIGINT');
      await cleaning;
      clearInterval(alive);
      await say('publishing');
    };
    await log.task('release', work, { signal: bullets.interruptSignal() }).catch(() => {});`);
  expect(stdout).toBe('no publishing\nclean-up\n');
});

test('an action must be a function', async () => {
  const { message } = await failure(onPipe().log.task('a', (task) => task.defer(Promise.resolve())));
  expect(message).toContain('Invalid deferred action');
});

test('no action is lost, however close to the end of the clean-up it is deferred', async () => {
  const { log } = onPipe();
  for (let turns = 0; turns < 20; turns++) {
    const late = vi.fn();
    const deferLate = async (task) => {
      for (let turn = 0; turn < turns; turn++) await undefined;
      task.defer(late);
    };
    const deferring = [];
    await log.task('a', (task) => task.defer(() => deferring.push(deferLate(task))));
    await Promise.all(deferring);
    expect(late).toHaveBeenCalledOnce();
  }
});

test("an action's failure has its logger's prefix once", async () => {
  const { log, screen } = onScreen();
  await settled(log.withPrefix('npm').task('a', (task) => [task.defer(() => raise('busy')), raise('no')]));
  expect(screen.all[1]).toBe('  ✗ [npm] cleaning up after a (error=busy)');
});
