import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test, vi } from 'vitest';
import { onPipe, onScreen, sleep, times } from '../support/loggers';
import { runPiped, scratch } from '../support/process';
import { never, raise, settled } from '../support/tasks';

async function release(options) {
  const { log, screen } = onScreen({ columns: 80, rows: 30, ...options });
  const publish = () =>
    log.task('npm publish', () => sleep(14_000).then(() => raise(new Error('npm exited with code 1'))));
  const work = async () => {
    await Promise.all([log.task('building', () => sleep(41_000)), log.task('testing', () => sleep(58_000))]);
    log.warn('unsigned');
    await log.tasks([
      { title: 'signing', run: never, skip: true },
      { title: 'publishing', run: publish },
      { title: 'announcing', run: never },
    ]);
  };
  await settled(work(), 72_000);
  const before = screen.all.length;
  return { log, screen, summary: log.summary('release', { timeline: true }), lines: screen.all.slice(before) };
}

test('names the root cause and shows where the time went', async () => {
  const { lines, summary, log } = await release();
  expect(lines).toEqual([
    '✗ release failed after 1m12s (2 done, 1 failed, 1 skipped, 1 not run, 1 warning)',
    '  ✗ publishing › npm publish (error=npm exited with code 1)',
    '  building    ━━━━━━━━━━━━━━━━━━━━━━━                   41s',
    '  testing     ━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━          58s',
    '  publishing                                  ━━━━━━━━  14s',
  ]);
  expect(summary).toEqual({
    name: 'release',
    outcome: 'failed',
    duration: 72_000,
    done: 2,
    failed: 1,
    cancelled: 0,
    unfinished: 0,
    skipped: 1,
    notRun: 1,
    warnings: 1,
    failures: [{ path: ['publishing', 'npm publish'], error: 'npm exited with code 1' }],
    timeline: [
      { title: 'building', start: 0, duration: 41_000, outcome: 'success' },
      { title: 'testing', start: 0, duration: 58_000, outcome: 'success' },
      { title: 'publishing', start: 58_000, duration: 14_000, outcome: 'error' },
    ],
  });
  expect(log.summary()).toMatchObject({ outcome: 'succeeded', duration: 0, done: 0, failures: [], timeline: [] });
});

test('fits a narrow terminal, in ASCII too', async () => {
  const { lines } = await release({ columns: 32, unicode: false });
  expect(lines.slice(-4)).toEqual([
    '  x publishing > npm publish ...',
    '  building    =======        41s',
    '  testing     ==========     58s',
    '  publishing            ===  14s',
  ]);
});

test.each([
  [
    'a failure that was caught inside',
    (log) => log.task('a', () => log.task('b', () => raise('no')).catch(() => {})),
    'succeeded',
    '1 done, 1 failed',
  ],
  [
    'a task that fails after its success',
    (log) => log.task('a', (task) => [task.success(), raise('no')]),
    'failed',
    '1 failed',
  ],
  ['task.fail()', (log) => log.task('a', (task) => task.fail()), 'failed', '1 failed'],
  ['a failed step', async (log) => log.step('a').fail('no'), 'failed', '1 failed'],
  [
    'a step that passes a failure on',
    (log) => log.task('b', () => raise(new Error('no'))).catch(log.step('a').fail),
    'failed',
    '1 failed',
  ],
  ['an abort', (log) => log.task('a', never, { signal: AbortSignal.abort() }), 'cancelled', '1 cancelled'],
  [
    'a task that still runs, and a probe',
    (log) => [log.task('a', never), log.task('b', () => {}, { transient: true })][1],
    'succeeded',
    '1 unfinished',
  ],
])('gives the outcome and the counts after %s', async (_name, act, outcome, counts) => {
  const { log, screen } = onScreen();
  await settled(act(log));
  log.summary();
  expect(screen.text).toContain(`run ${outcome} after 0ms (${counts})`);
});

test('counts tasks that the level hides, and charts a step but not the tasks inside it', async () => {
  const { log } = onScreen({ level: 'error', theme: 'goreleaser' });
  const done = log.step('step');
  await settled(
    log.task('inside', () => sleep(100)),
    100,
  );
  done();
  await log.task('after', () => {});
  expect(log.summary()).toMatchObject({
    done: 3,
    timeline: [
      { title: 'step', duration: 100 },
      { title: 'after', start: 100 },
    ],
  });
});

test('keeps only the 20 longest tasks and the first 100 causes', async () => {
  const { log, screen } = onScreen({ renderer: 'plain' });
  const work = (n) => () => sleep(n % 50 === 0 ? 100 : 1);
  await settled(log.tasks(times(500, (n) => ({ title: `${n}`, run: work(n) }))), 2000);
  const { timeline } = log.summary('run', { timeline: true });
  expect(timeline.filter(({ duration }) => duration === 100).map(({ title }) => title)).toEqual(
    times(10, (n) => `${50 * n}`),
  );
  expect([timeline.length, screen.all.at(-1)]).toEqual([20, '  and 480 shorter']);
  await settled(
    log.tasks(
      times(150, (n) => ({ title: `${n}`, run: () => raise('no') })),
      { keepGoing: true },
    ),
  );
  const { failed, failures } = log.summary();
  expect([failed, failures.length]).toEqual([150, 100]);
});

test('hides a secret that was learned after the failure', async () => {
  const { log } = onPipe();
  await log.task('use late', () => raise('bad late')).catch(() => log.redact('late'));
  expect(JSON.stringify(log.summary())).not.toContain('late');
});

test("is added to GitHub's step summary, with text unchanged in code spans so that the runner can mask it", async () => {
  const file = join(scratch(), 'summary.md');
  const error = `${'long '.repeat(58)}ghp_a_long_secret`;
  const { stderr } = await runPiped(
    `const title = 'a|b_c\\t</td> *d* \`\` @me\`\\nmore';
    await log.task(title, () => { throw new Error('${error} cut'); }).catch(() => log.summary('# run'));`,
    { env: { GITHUB_ACTIONS: 'true', GITHUB_STEP_SUMMARY: file } },
  );
  const name = '``` a|b_c\t</td> *d* `` @me` ```';
  const row = (...cells) => `<tr>${cells.map((cell) => `<td>\n\n${cell}\n\n</td>`).join('')}</tr>`;
  expect(readFileSync(file, 'utf8').replace(/[\d.]+m?s\b/g, 'T')).toBe(`
### \`# run\` failed after T

1 failed

<table>
<tr><th>task</th><th>outcome</th><th>start</th><th>duration</th></tr>
${row(name, 'error', 'T', 'T')}
</table>

<table>
<tr><th>root cause</th><th>error</th></tr>
${row(name, `\`${'long '.repeat(58).trim()}\``)}
</table>
`);
  expect(stderr.match(/^::error/gm)).toHaveLength(1);
});

describe('durations', () => {
  test.each([
    [undefined, 10_000, ['• spinner', '• bar', '• completed']],
    [
      undefined,
      65_000,
      ['• spinner (duration=1m05s)', '• bar 25.0 MB (duration=1m05s)', '• completed (duration=1m05s)'],
    ],
    [true, 250, ['• spinner (duration=250ms)', '• bar 25.0 MB (duration=250ms)', '• completed (duration=250ms)']],
    [1000, 1250, ['• spinner (duration=1.2s)', '• bar 25.0 MB (duration=1.2s)', '• completed (duration=1.2s)']],
    [false, 65_000, ['• spinner', '• bar', '• completed']],
  ])('the option %s decides whether a row shows its %i ms', (durations, ms, lines) => {
    const { log, screen } = onScreen({ durations });
    const rows = [log.spinner('spinner'), log.progress('bar', { total: 25e6, unit: 'bytes' }).advance(25e6)];
    const done = log.step('step');
    vi.advanceTimersByTime(ms);
    for (const row of rows) row.success();
    done();
    expect(screen.all.filter((line) => line !== '• step')).toEqual(lines);
  });

  test('of an attached row are those that were recorded', async () => {
    const { log, pipe } = onPipe();
    await log.attach(ReadableStream.from([JSON.stringify({ v: 1, type: 'end', message: 'far', elapsed: 41_000 })]));
    expect(pipe.lines).toEqual(['• far (duration=41s)']);
  });
});
