import { runInNewContext } from 'node:vm';
import { describe, expect, test } from 'vitest';
import { chain, HandleGroup } from '../../src';
import { onPipe, onScreen } from '../support/loggers';

const revoked = Proxy.revocable({}, {});
revoked.revoke();

describe('no argument is dropped', () => {
  test.each([
    [['upload failed', { file: 'a.tgz' }, new Error('timeout')], 'upload failed (file=a.tgz, error=timeout)'],
    [['failed for', 'a.tgz', new Error('disk full')], 'failed for (value=a.tgz, error=disk full)'],
    [['moved', 'a', 'b'], 'moved (value=["a","b"])'],
    [['both', new Error('one'), new Error('two')], 'both (error=["one","two"])'],
    [['twice', { a: 1, b: 2 }, { a: 3 }], 'twice (a=[1,3], b=2)'],
    [['got', null, 0], 'got (value=[null,0])'],
    [['moved', undefined, 'b'], 'moved (value=["undefined","b"])'],
    [['failed', undefined, new Error('reset')], 'failed (error=reset)'],
    [['count', 3, undefined], 'count (value=3)'],
    [[revoked.proxy, 'text'], '[unreadable] (value=text)'],
  ])('%#', (args, line) => {
    const { log, pipe } = onPipe();
    log.info(...args);
    expect(pipe.lines).toEqual([`• ${line}`]);
  });

  test.each(['debug', 'info', 'warn', 'error', 'success'])('by %s', (method) => {
    const { log, pipe } = onPipe({ level: 'debug' });
    log[method]('%s', 'built', { size: 12 }, 'more');
    expect(pipe.text).toMatch(/^. built \(size=12, value=more\)\n$/);
  });
});

test.each([
  [['published %s@%s', 'pkg', '1.2.3'], 'published pkg@1.2.3'],
  [['built %s in %dms', 'app', 12], 'built app in 12ms'],
  [['%d%% of %s', 50n, true], '50n% of true'],
  [['built %s', 'app', { size: 1 }, new Error('late')], 'built app (size=1, error=late)'],
  [['%s and %s', 'one'], 'one and %s'],
  [['%s has %j', 'app', { a: 1 }], 'app has {"a":1}'],
  [['GET /%d0%b0', { status: 200 }], 'GET /%d0%b0 (status=200)'],
  [['GET /%d0%b0', new Error('gone')], 'GET /%d0%b0 (error=gone)'],
  [['GET /%d0%b0', 'cached'], 'GET /%d0%b0 (value=cached)'],
  [['GET /caf%c3%a9', 'cached'], 'GET /caf%c3%a9 (value=cached)'],
  [['100%%s', 1], '100%%s (value=1)'],
  [['%s %j', 'big', 1n], '%s %j (value=["big","1"])'],
  [['only %s'], 'only %s'],
])('placeholders are filled in only where that loses nothing: %s', (args, line) => {
  const { log, pipe } = onPipe();
  log.info(...args);
  expect(pipe.lines).toEqual([`• ${line}`]);
});

test("pino's order applies to a plain object before a string", () => {
  const { log, pipe } = onPipe();
  log.info({ file: 'a.tgz' }, 'packed');
  log.info(runInNewContext('({ a: 1 })'), 'took %dms', 12, new Error('slow'));
  log.info(Object.assign(Object.create(null), { a: 1 }), 'bare');
  log.info({ a: 1 }, 2);
  log.info(['a'], 'list');
  log.info(new Error('boom'), 'context');
  expect(pipe.lines).toEqual([
    '• packed (file=a.tgz)',
    '• took 12ms (a=1, error=slow)',
    '• bare (a=1)',
    '• {"a":1} (value=2)',
    '• ["a"] (value=list)',
    '• boom (value=context)',
  ]);
});

test("a call without arguments gives an empty line, or the logger's fields", () => {
  const { log, pipe } = onPipe();
  log.info();
  log.debug();
  log.withField('a', 1).warn();
  log.info(undefined);
  expect(pipe.lines).toEqual(['', '⚠  (a=1)', '• undefined']);
});

test('a secret that a placeholder brings in is hidden', () => {
  const { log, pipe } = onPipe({ redact: 'hunter2' });
  log.info('logged in with %s%d', 'hunter', 2);
  expect(pipe.lines).toEqual(['• logged in with ***']);
});

test('the outcomes of spinners, bars, tasks and handles take the same arguments', async () => {
  const { log, screen } = onScreen({ rows: 20, specialBullets: true });
  log.spinner('building').success('built', { size: 12 });
  log.spinner('kept').fail(undefined, new Error('no disk'));
  log.spinner('s').replace('%d files', 3);
  log.progress('bar').warning({ left: 2 }, 'partial');
  await log.task('task', (task) => task.withField('trail', 1).success('packed', { files: 2 }));
  await log.task('lint', (task) => task.skip('cached', { hash: 'abc' }));
  log.infoHandle('%s up', 'api').withField('port', 80);
  log.infoHandle('h').error('failed', new Error('refused'));
  new HandleGroup(log.infoHandle('g')).successAll('all', { n: 1 });
  chain(log.infoHandle('c')).error('chained', 'a', 'b');
  expect(screen.all).toEqual([
    '✓ built (size=12)',
    '✗ kept (error=no disk)',
    '• 3 files',
    '⚠ partial (left=2)',
    '✓ packed (files=2)',
    '○ lint (skipped: cached, hash=abc)',
    '• api up (port=80)',
    '✗ failed (error=refused)',
    '✓ all (n=1)',
    '✗ chained (value=["a","b"])',
  ]);
});

test("a field that is replaced takes its error's details with it", () => {
  const { log, screen } = onScreen({ level: 'debug', rows: 60, columns: 200 });
  const handle = log.errorHandle(new TypeError('bug'), { failures: [new Error('one')] });
  expect(screen.text).toContain('failures[0].stack=');
  handle.success('fine', { failures: 0 });
  expect(screen.all).toEqual(['• fine (failures=0)']);
});
