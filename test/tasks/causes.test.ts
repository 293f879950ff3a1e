import { describe, expect, test } from 'vitest';
import { onPipe, onScreen, sleep } from '../support/loggers';
import { runPiped } from '../support/process';
import { failure, never, raise, settled, sh } from '../support/tasks';

describe('a failed run names a cause', () => {
  test("if a task fails with its subtask's abort reason", async () => {
    const { log, pipe } = onPipe({ level: 'error' });
    await failure(log.task('deploy', () => sh(log, 'sleep 60', { signal: AbortSignal.timeout(10) })));
    const error = 'The operation was aborted due to timeout';
    expect(pipe.lines).toEqual([`✗ deploy (error=${error})`]);
    expect(log.summary()).toMatchObject({ outcome: 'failed', failed: 1, failures: [{ path: ['deploy'], error }] });
  });

  test('if the subtask that failed is on another output', async () => {
    const [first, second] = [onPipe(), onPipe()];
    const done = first.log.step('step');
    await first.log.task('a', () => second.log.task('b', () => raise(new Error('no')))).catch(() => {});
    expect(first.log.summary().failures).toEqual([{ path: ['a'], error: 'no' }]);
    await second.log.task('b', () => raise(new Error('no'))).catch(done.fail);
    expect(first.log.summary().failures).toEqual([{ path: ['step'], error: 'no' }]);
  });

  test('if a top-level bar or spinner fails', async () => {
    const { log } = onPipe();
    log.track('download', new Response('', { status: 404 }));
    log.spinner('login').error();
    log.spinner('fine').success();
    await log.task('a', () => log.spinner('inner').error());
    expect(log.summary()).toMatchObject({
      outcome: 'failed',
      done: 1,
      failed: 2,
      failures: [
        { path: ['download'], error: 'status 404' },
        { path: ['login'], error: undefined },
      ],
    });
  });
});

test('a list that is aborted before an item starts has not succeeded', async () => {
  const { log } = onPipe();
  await failure(log.tasks([{ title: 'a', run: never }], { signal: AbortSignal.abort() }));
  expect(log.summary().outcome).toBe('cancelled');
});

test('a throw after task.fail() is one attempt, one failure line and one cause', async () => {
  const { log, pipe } = onPipe();
  const work = (task) => [task.fail('refused'), raise(new Error('403'))];
  await failure(log.task('release', () => log.task('publish', work, { retries: 2 })));
  expect(pipe.lines).toEqual(['• release…', '  • publish…', '  ✗ refused', '✗ release (error=403)']);
  expect(log.summary()).toMatchObject({ failed: 1, failures: [{ path: ['release', 'refused'], error: '403' }] });
});

test.each([
  [
    'a list',
    (log, runs) =>
      log.tasks(
        runs.map((run) => ({ title: 'item', run })),
        { concurrency: 2 },
      ),
  ],
  ['a task', (log, runs) => log.task('all', () => Promise.all(runs.map((run) => run())))],
])('in %s, the sibling of a failure rejects with an AbortError that has it as its cause', async (_name, start) => {
  const { log } = onPipe();
  let sibling;
  const error = await failure(
    start(log, [() => (sibling = sh(log, 'sleep 60')), () => sh(log, 'echo mine; exit 1')]),
  );
  const { name, cause, stdout } = await failure(sibling);
  expect([error.stdout, name, cause === error, stdout]).toEqual(['mine\n', 'AbortError', true, undefined]);
});

test("a slow retryIf does not hold up its parent's timeout", async () => {
  const { log } = onScreen();
  let child;
  const work = () =>
    (child = log.task('child', () => raise('no'), { retries: 1, retryIf: () => sleep(5000).then(() => true) }));
  const error = await settled(log.task('parent', work, { timeout: 200 }), 200);
  expect([error.name, await failure(child)]).toEqual(['TaskTimeoutError', error]);
});

test.each([
  ['failures of subtasks', `await log.task('b', () => { throw fresh(); }).catch(() => {});`],
  [
    'failed attempts',
    `await log.task('b', (task) => task.attempt > 1 || log.task('c', () => { throw fresh(); }), { retries: 1 });`,
  ],
])('a long task does not hold on to caught %s', async (_name, step) => {
  const source = `const errors = [];
    const fresh = () => { const error = new Error('no'); errors.push(new WeakRef(error)); return error; };
    await log.task('a', async () => {
      for (let n = 0; n < 40; n++) ${step}
      await sleep(1);
      gc();
      console.log(errors.length, errors.filter((error) => error.deref()).length < 3);
    });`;
  expect((await runPiped(source, { flags: ['--expose-gc'] })).stdout).toBe('40 true\n');
});

test('a task that is retried again and again does not hold on to its earlier attempts', async () => {
  const source = `const attempts = [];
    await log.task('a', async (task) => {
      task.share();
      if (attempts.push(new WeakRef(task)) < 40) throw new Error('no');
      await sleep(1);
      gc();
      console.log(attempts.filter((attempt) => attempt.deref()).length < 5);
    }, { retries: 40 });`;
  expect((await runPiped(source, { flags: ['--expose-gc'] })).stdout).toBe('true\n');
});
