import { spawn } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { onPipe, onScreen } from '../support/loggers';
import { program, runPiped, scratch } from '../support/process';
import { failure, never, raise, settled } from '../support/tasks';

/** A function whose subtask fails in the first `failures` attempts. */
const flaky = (log, failures) => (task) =>
  log.task('npm', () => task.attempt > failures || raise(new Error(`E50${task.attempt}`)));

describe('what failed in an attempt that was retried', () => {
  test('is no failure of the run', async () => {
    const { log, pipe } = onPipe();
    await log.task('publish', flaky(log, 1), { retries: 1 });
    expect(log.summary()).toMatchObject({ outcome: 'succeeded', done: 2, failed: 0, failures: [] });
    expect(pipe.lines.at(-1)).toMatch(/^• run succeeded after \S+ \(2 done\)$/);
  });

  test('takes back what it had cancelled or left not run', async () => {
    const { log } = onPipe();
    const list = (task) => {
      const items = [task.attempt > 1 ? () => {} : never, () => task.attempt > 1 || raise('no'), () => {}];
      return log.tasks(
        items.map((run) => ({ title: 'item', run })),
        { concurrency: 2 },
      );
    };
    await log.task('all', list, { retries: 1 });
    expect(log.summary()).toMatchObject({ done: 4, failed: 0, cancelled: 0, notRun: 0 });
  });

  test('is left out even if an inner task had given up', async () => {
    const { log } = onPipe();
    const inner = (outer) =>
      log.task('inner', flaky(log, outer.attempt > 1 ? 0 : 9), { retries: 5, retryIf: (_, n) => n < 2 });
    await log.task('outer', inner, { retries: 1 });
    expect(log.summary()).toMatchObject({ outcome: 'succeeded', failed: 0, failures: [] });
  });

  test.each([
    ['the attempts are used up', { retries: 1 }],
    ['retryIf refuses', { retries: 5, retryIf: (_error, attempt) => attempt < 2 }],
  ])('leaves only the last cause when %s', async (_name, options) => {
    const { log } = onPipe();
    await failure(log.task('publish', flaky(log, 9), options));
    expect(log.summary()).toMatchObject({ failed: 1, failures: [{ path: ['publish', 'npm'], error: 'E502' }] });
  });

  test('is named again if the next attempt fails with the same error', async () => {
    const { log } = onPipe();
    let login;
    const work = () => (login ??= log.task('login', () => raise(new Error('E401'))));
    await failure(log.task('publish', work, { retries: 1 }));
    expect(log.summary().failures).toEqual([{ path: ['publish'], error: 'E401' }]);
  });

  test('does not count when it comes from events either', async () => {
    const source = onPipe({ renderer: 'json' });
    await source.log.task('publish', flaky(source.log, 2), { retries: 2 });
    const { log } = onPipe();
    await log.attach(ReadableStream.from([source.pipe.text]));
    expect(log.summary()).toMatchObject({ done: 2, failed: 0, failures: [] });
  });

  const FLAKY = `const flaky = (n) => (task) => log.task('npm', () => { if (task.attempt <= n) throw new Error('E50' + task.attempt); });`;
  const annotations = async (source) =>
    (await runPiped(FLAKY + source, { env: { GITHUB_ACTIONS: 'true' } })).stderr.match(/^::error.*/gm) ?? [];
  const E502 = ['::error::[publish] npm (error=E502)'];

  test.each([
    ['a retry that succeeds', 'flaky(1), { retries: 2 }', []],
    ['a retry in a group', 'flaky(1), { retries: 2, grouped: true }', []],
    ['the last attempt', 'flaky(9), { retries: 1 }', E502],
    ['a retry that retryIf refuses', 'flaky(9), { retries: 5, retryIf: (_, n) => n < 2 }', E502],
    ['the same in a group', 'flaky(9), { retries: 5, retryIf: (_, n) => n < 2, grouped: true }', E502],
    [
      'an exit in the attempt',
      'async (t) => { await flaky(9)({ attempt: 2 }).catch(() => {}); process.exit(0); }, { retries: 1 }',
      E502,
    ],
  ])('in CI, only a final failure is annotated: %s', async (_name, args, expected) => {
    expect(await annotations(`await log.task('publish', ${args}).catch(() => {});`)).toEqual(expected);
  });

  test('in CI, an annotation that has waited hides a secret that became known meanwhile', async () => {
    const retryIf = `() => log.redact('E501')`;
    expect(
      await annotations(
        `await log.task('publish', flaky(9), { retries: 1, retryIf: ${retryIf} }).catch(() => {});`,
      ),
    ).toEqual(['::error::[publish] npm (error=***)']);
  });

  test("does not explain a nested child's later exit code", async () => {
    const child = program(`${FLAKY} await log.task('publish', flaky(1), { retries: 1 }); process.exitCode = 3;`);
    const run = `await log.exec(process.execPath, ['${child}'], { nested: true, message: 'child' }).catch(() => {});`;
    expect(await annotations(run)).toEqual([expect.stringMatching(/^::error::child .*code 3/)]);
  });
});

test('a list that is aborted while it asks whether an item is enabled is cancelled', async () => {
  const { log } = onScreen();
  const controller = new AbortController();
  const result = log.tasks([{ title: 'a', run() {}, enabled: never }], { signal: controller.signal });
  controller.abort('enough');
  expect([await settled(result), log.summary().outcome]).toEqual(['enough', 'cancelled']);
});

test('a run whose list was undone is cancelled, also when it is counted from events', async () => {
  const source = onPipe({ renderer: 'json' });
  const controller = new AbortController();
  const items = [
    { title: 'tagging', run() {}, undo() {} },
    { title: 'publishing', run() {}, enabled: () => controller.abort() },
  ];
  await failure(source.log.tasks(items, { signal: controller.signal }));
  const { log } = onPipe();
  await log.attach(ReadableStream.from([source.pipe.text]));
  expect(log.summary().outcome).toBe('cancelled');
});

describe('a wrong option', () => {
  test.each([
    ['signal', { signal: new AbortController() }],
    ['delay', { delay: -1 }],
    ['colour', { color: 'mauve' }],
    ['animation', { animation: 'wobble' }],
    ['template', { template: '{nope}' }],
    ['style', { style: 'dotted' }],
    ['unit', { unit: 3 }],
  ])('%s of a later item is found before anything runs, and the summary names it', (name, options) => {
    for (const later of [{ title: 'b', run() {} }, { command: 'true' }]) {
      const { log, pipe } = onPipe();
      const run = vi.fn();
      expect(() =>
        log.tasks([
          { title: 'a', run },
          { ...later, ...options },
        ]),
      ).toThrow(name);
      expect([run.mock.calls, pipe.text]).toEqual([[], '']);
      expect(log.summary()).toMatchObject({
        outcome: 'failed',
        failed: 1,
        failures: [{ error: expect.stringContaining(name) }],
      });
    }
  });

  test.each([
    { skip: true },
    { skip: 'no key' },
    { enabled: false },
    { skip: () => true },
    { enabled: async () => false },
  ])('of an item that does not run is no failure: %o', async (condition) => {
    const { log, pipe } = onPipe();
    await log.tasks([{ title: 'a', run() {}, signal: null, delay: -1, ...condition }]);
    const warnings = Object.values(condition).filter((value) => typeof value === 'function').length;
    expect(log.summary()).toMatchObject({ outcome: 'succeeded', warnings });
    expect(pipe.text.includes('"a" will fail if it runs: Invalid delay')).toBe(warnings === 1);
  });

  test.each([
    ['that might have been skipped', { skip: () => false, delay: -1 }, {}],
    ['that was changed after the start', {}, { delay: -1 }],
  ])('of an item %s fails that item in its turn', async (_name, options, change) => {
    const { log, pipe } = onPipe();
    const later = { title: 'b', run() {}, ...options };
    const error = await failure(log.tasks([{ title: 'a', run: () => Object.assign(later, change) }, later]));
    expect(pipe.lines.at(-1)).toContain(`b (error=${error.message}`);
    expect(log.summary()).toMatchObject({ outcome: 'failed', failed: 1, failures: [{ path: ['b'] }] });
  });

  test("is looked for without reading an item's total, which an earlier item may provide", async () => {
    let files;
    const upload = {
      title: 'upload',
      run: (task) => task.total,
      get total() {
        return files.length;
      },
    };
    expect((await onPipe().log.tasks([{ title: 'find', run: () => (files = ['a']) }, upload]))[1]).toBe(1);
  });

  test.each([`log.task('a', () => {}, { delay: -1 })`, `log.exec('true', [], { delay: -1 })`])(
    'of %s fails the run only if the program has set an exit code',
    async (call) => {
      const { stdout } = await runPiped(`
        for (const code of [0, 1]) {
          try { await ${call}; } catch { process.exitCode = code; }
          const { outcome, failures } = log.summary();
          console.log(outcome, failures.length);
        }`);
      expect(stdout).toBe('succeeded 0\nfailed 1\n');
    },
  );

  test('that a task catches does not', async () => {
    const { log } = onPipe();
    await log.task('a', () => void expect(() => log.tasks('list')).toThrow());
    expect(log.summary().outcome).toBe('succeeded');
  });
});

test('a function that returns a running ChildProcess is warned of, once', async () => {
  const { log, pipe } = onPipe({ level: 'warn' });
  const child = spawn('sleep', ['60']);
  onTestFinished(() => child.kill());
  await log.task('a', () => ({ exitCode: null, signalCode: null }));
  expect(pipe.lines).toEqual([]);
  await log.tasks([
    { title: 'b', run: () => child },
    { title: 'c', run: async () => child },
  ]);
  expect(pipe.lines).toEqual([expect.stringMatching(/^⚠ .*ChildProcess.*log\.exec/)]);
});

test('the summary is not indented under steps that a throw has left open, but keeps other padding', () => {
  const { log, pipe } = onPipe();
  log.increasePadding();
  log.step('outer');
  log.step('inner');
  log.summary();
  log.info('later');
  expect(pipe.lines.slice(2)).toEqual([expect.stringMatching(/^ {2}• run /), '      • later']);
});

test("GitHub's step summary gives the line that a cause's first line introduces", async () => {
  const path = join(scratch(), 'summary.md');
  const source = `await log.task('build', () => { throw new Error('Build failed:\\na.ts: no such name'); }).catch(() => log.summary());`;
  await runPiped(source, { env: { GITHUB_ACTIONS: 'true', GITHUB_STEP_SUMMARY: path } });
  expect(readFileSync(path, 'utf8')).toContain('`Build failed: a.ts: no such name`');
});
