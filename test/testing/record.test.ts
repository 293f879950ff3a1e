import { writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { expect, test, vi } from 'vitest';
import { log as shared } from '../../src';
import { recordLog } from '../../src/testing';
import { createPipe, sleep, times } from '../support/loggers';
import { DIST, piped, scratch } from '../support/process';
import { playScene } from '../support/scene';
import { failure, sh } from '../support/tasks';

async function release(log, ms) {
  const done = log.step('step');
  const handle = log.infoHandle('handle');
  times(4, (n) => handle.updateMessage(`handle ${n}`));
  const upload = async (task) => {
    for (let n = 0; n < 3; n++) await sleep(ms).then(() => task.advance());
    task.note('sent');
  };
  await log.task('upload', upload, { total: 3, delay: 100 });
  await log.task('group', () => sleep(ms).then(() => log.warn('slow')), { grouped: true });
  done();
  log.debug('caught', new Error('no'));
  log.summary('release', { timeline: true });
}

test('a recording does not depend on the environment or on timing, and starts no repeating timer', async () => {
  vi.useFakeTimers();
  const record = async (ms) => {
    const { log, lines, events } = recordLog({ level: 'debug' });
    const result = release(log, ms);
    await vi.runAllTimersAsync();
    await result;
    return { lines, events };
  };
  const first = await record(1);
  const env = {
    CI: '1',
    GITHUB_ACTIONS: 'true',
    FORCE_COLOR: '1',
    ACCESSIBLE: '1',
    TERM: 'linux',
    BULLETS_LEVEL: 'error',
    BULLETS_RENDERER: 'json',
  };
  for (const [name, value] of Object.entries(env)) vi.stubEnv(name, value);
  expect(await record(60_000)).toEqual(first);
  expect(first.lines).toEqual([
    ...['• step', '  • handle', ...times(4, (n) => `  • handle ${n}`)],
    ...['  • upload…', '    • sent', '  • upload', '  • group', '    ⚠ slow', '• completed'],
    ...['• caught (error=no)', '• release succeeded (3 done, 1 warning)'],
  ]);
  expect(first.events.find(({ type }) => type === 'end')).toEqual({
    ...{ v: 1, type: 'end', kind: 'task', depth: 1, level: 'info', message: 'upload', fields: {} },
    ...{ outcome: 'success', progress: { position: 3, total: 3 } },
  });
});

test('every kind of row and a command give the same events twice', async () => {
  const record = async () => {
    const { log, events } = recordLog();
    await playScene(log);
    await failure(sh(log, 'echo a; sleep 0.05; echo b; exit 1'));
    return events;
  };
  const events = await record();
  expect([events.at(-1).output, await record()]).toEqual([['a', 'b'], events]);
});

test('shared records the ready-made logger, whatever the program sets, and restores it afterwards', () => {
  const [pipe, elsewhere] = [createPipe(), createPipe()];
  shared.configure({ stream: pipe, specialBullets: true }).redact('token');
  const child = shared.withField('a', 1);
  {
    using recording = recordLog({ shared: true });
    child.success('token');
    shared.configure({ stream: elsewhere, color: true, level: 'warn' }).increasePadding();
    shared.warn('still recorded');
    expect([recording.log === shared, recording.lines]).toEqual([true, ['✓ *** (a=1)', '  ⚠ still recorded']]);
    recording.restore();
    shared.setBullet('info', '>');
  }
  expect(() => recordLog({ shared: true, theme: 'neon' })).toThrow('Invalid theme');
  shared.info('back');
  expect([pipe.lines, elsewhere.lines]).toEqual([['> back'], []]);
});

const BODY = `
  const { lines, events, restore } = recordLog({ shared: true });
  const result = log.task('work', () => new Promise((done) => setTimeout(done, 60000)));
  runAll();
  await result;
  restore();
  assert.equal(JSON.stringify([lines, events.map(Object.keys)[0]]), '[["• work…","• work"],["v","type","kind","depth","level","message","fields"]]');`;

test('works under jest', async () => {
  const folder = scratch();
  writeFileSync(
    join(folder, 'a.test.js'),
    `const assert = require('node:assert');
    const { log } = require('${resolve('dist/index.cjs')}');
    const { recordLog } = require('${resolve('dist/testing.cjs')}');
    test('it', async () => { jest.useFakeTimers(); const runAll = () => jest.runAllTimers(); ${BODY} });`,
  );
  const config = JSON.stringify({ rootDir: folder, transform: {}, cacheDirectory: join(folder, 'cache') });
  const { code, stderr } = await piped(process.execPath, [
    'node_modules/jest/bin/jest.js',
    '--config',
    config,
    '--no-watchman',
  ]);
  expect([code, stderr]).toEqual([0, expect.stringMatching(/1 passed/)]);
});

test("an abort and a timeout settle under jest's timers that were faked before the import", async () => {
  const folder = scratch();
  writeFileSync(
    join(folder, 'a.test.js'),
    `const { log } = require('${resolve('dist/testing.cjs')}').recordLog();
    test('it', async () => {
      const controller = new AbortController();
      const start = (options) => log.task('t', () => new Promise(() => {}), options).catch(({ name }) => name);
      const tasks = [start({ signal: controller.signal }), start({ timeout: 10 })];
      controller.abort();
      jest.advanceTimersByTime(10);
      expect(await Promise.all(tasks)).toEqual(['AbortError', 'TaskTimeoutError']);
    });`,
  );
  const config = {
    rootDir: folder,
    transform: {},
    cacheDirectory: join(folder, 'cache'),
    fakeTimers: { enableGlobally: true },
  };
  const args = ['node_modules/jest/bin/jest.js', '--config', JSON.stringify(config), '--no-watchman'];
  const { code, stderr } = await piped(process.execPath, args);
  expect([code, stderr]).toEqual([0, expect.stringMatching(/1 passed/)]);
});

test('works under node:test', async () => {
  const file = join(scratch(), 'a.test.mjs');
  writeFileSync(
    file,
    `import assert from 'node:assert'; import { test } from 'node:test';
    import { log } from '${DIST}/index.js'; import { recordLog } from '${DIST}/testing.js';
    test('it', async ({ mock }) => { mock.timers.enable(); const runAll = () => mock.timers.runAll(); ${BODY} });`,
  );
  const { code, stdout } = await piped(process.execPath, ['--test', '--test-reporter=tap', file]);
  expect([code, stdout]).toEqual([0, expect.stringMatching(/# pass 1/)]);
});
