import { execSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { PassThrough, Readable } from 'node:stream';
import { inspect } from 'node:util';
import { runInNewContext } from 'node:vm';
import axios from 'axios';
import { build } from 'esbuild';
import { execa } from 'execa';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { recordLog } from '../../src/testing/record';
import { onPipe, onScreen, times } from '../support/loggers';

const withProperties = (message, properties, type = Error) => Object.assign(new type(message), properties);

async function thrownBy(action) {
  try {
    await action();
  } catch (error) {
    return error;
  }
  throw new Error('nothing was thrown');
}

/** The lines and the fields of `log.error('failed', fields)`. */
function logged(fields, options = {}) {
  const { log, pipe } = onPipe(options);
  const events = [];
  log.subscribe((event) => events.push(event));
  log.error('failed', fields);
  return { lines: pipe.lines, text: pipe.text, fields: events[0].fields };
}

const atDebug = (fields, options = {}) => logged(fields, { level: 'debug', ...options });
const withoutFrames = (stack) => stack.split('\n').filter((line) => !/^\s+at /.test(line));

/** An error that the engine throws, and its place. */
function bug() {
  const error = runInNewContext(
    '\ntry { undefined.x } catch (error) { error }',
    {},
    join(process.cwd(), 'tool.js'),
  );
  return { error, at: 'tool.js:2' };
}

describe('the errors of real libraries', () => {
  let folder;
  let server;
  let url;
  let closedPort;

  async function listen(handler) {
    const listening = createServer(handler).listen(0, '127.0.0.1');
    await once(listening, 'listening');
    return listening;
  }

  beforeAll(async () => {
    folder = realpathSync(mkdtempSync(join(tmpdir(), 'errors-')));
    writeFileSync(join(folder, 'imports.js'), 'import "./missing";\nimport "./gone";\n');
    writeFileSync(join(folder, 'syntax.js'), 'const a = 1;\nconst b = ;\n');
    writeFileSync(
      join(folder, 'cc.cjs'),
      'console.log("a.ts: bad type\\n1 error"); console.error("old flag"); process.exitCode = 2',
    );
    server = await listen((_request, response) => {
      response.writeHead(422, { 'content-type': 'application/json', 'set-cookie': 'id=hush-session' });
      response.end('{"message":"tag exists"}');
    });
    url = `http://127.0.0.1:${server.address().port}/releases`;
    const closed = await listen();
    closedPort = closed.address().port;
    await once(closed.close(), 'close');
  });

  afterAll(() => {
    server.close();
    rmSync(folder, { recursive: true });
  });

  const bundle = () =>
    build({ absWorkingDir: folder, entryPoints: ['imports.js'], bundle: true, write: false, logLevel: 'silent' });

  test("esbuild's list is not repeated as JSON, and has its places at debug level", async () => {
    const error = await thrownBy(bundle);
    expect(logged(error).lines).toEqual([
      '✗ failed',
      '  error=',
      '  │ Build failed with 2 errors:',
      '  │ imports.js:1:7: ERROR: Could not resolve "./missing"',
      '  │ imports.js:2:7: ERROR: Could not resolve "./gone"',
    ]);
    expect(atDebug(error).fields.properties).toContain('\n        lineText: import "./gone";\n');
  });

  test("a task that fails with it names esbuild's first error in the annotation and in the summary", async () => {
    const { log, pipe } = onPipe({ ci: 'github', color: false });
    await thrownBy(() => log.task('bundling', bundle));
    log.summary();
    const line =
      'bundling (error=Build failed with 2 errors: imports.js:1:7: ERROR: Could not resolve "./missing")';
    expect(pipe.lines.slice(1, 4)).toEqual([`::error::${line}`, '  error=', '  │ Build failed with 2 errors:']);
    expect(pipe.lines.at(-1)).toBe(`  ✗ ${line}`);
  });

  test("Vite's code frame ends with its caret, and its cause is not repeated", async () => {
    const vite = await import('vite');
    const options = { write: false, rollupOptions: { input: join(folder, 'syntax.js') } };
    const error = await thrownBy(() =>
      vite.build({ root: folder, configFile: false, logLevel: 'silent', build: options }),
    );
    const { lines, text } = logged(error);
    expect(lines.slice(-3)).toEqual(['  │ 2: const b = ;', '  │              ^', '  │ (code PARSE_ERROR)']);
    expect(text.split('Expression expected')).toHaveLength(2);
  });

  test("a YAML error's code and the cause after it start their own lines, also in the goreleaser theme", async () => {
    const error = await thrownBy(() => parse('a: 1\n b: 2\n'));
    error.cause = new Error('a tab was replaced');
    expect(logged(error, { theme: 'goreleaser' }).lines).toEqual([
      '  ⨯ failed',
      '    error=',
      '    │ Nested mappings are not allowed in compact mappings at line 1, column 4:',
      '    │',
      '    │ a: 1',
      '    │    ^',
      '    │ (code BLOCK_AS_IMPLICIT_KEY)',
      '    │ caused by: a tab was replaced',
    ]);
  });

  test("execSync has the compiler's output at debug level, once", async () => {
    const error = await thrownBy(() => execSync('node cc.cjs', { cwd: folder, stdio: 'pipe' }));
    expect(logged(error).lines.slice(2)).toEqual([
      '  │ Command failed: node cc.cjs',
      '  │ old flag',
      '  │ (status 2)',
    ]);
    expect(atDebug(error).fields.properties.split('\n')).toEqual([
      'error:',
      '  status: 2',
      '  signal: null',
      '  output: [null,"[see stdout]","[see stderr]"]',
      `  pid: ${error.pid}`,
      '  stdout:',
      '    a.ts: bad type',
      '    1 error',
      '  stderr: "old flag\\n"',
    ]);
  });

  test("execa's message is shown as it is, and a forgotten await is a promise", async () => {
    const running = execa('node', ['cc.cjs'], { cwd: folder });
    expect(logged({ running }).lines).toEqual(['✗ failed (running=[Promise])']);
    const error = await thrownBy(() => running);
    expect(logged(error).fields).toEqual({ error: error.message });
    expect(atDebug(error).fields.properties).toContain('\n  exitCode: 2\n');
  });

  test('a child process as the cause is named, at both levels', async () => {
    const child = spawn('node', ['cc.cjs'], { cwd: folder });
    await once(child, 'close');
    const error = new Error('lint failed', { cause: child });
    expect(logged(error).lines).toEqual(['✗ failed (error=lint failed: [ChildProcess node, exit code 2])']);
    expect(atDebug(error).fields.properties).toBe('error:\n  cause: [ChildProcess node, exit code 2]');
  });

  test("fetch's TypeError is no bug, and its cause has its address at debug level", async () => {
    const error = await thrownBy(() => fetch(`http://127.0.0.1:${closedPort}/`));
    expect(logged(error).lines).toEqual([
      `✗ failed (error=fetch failed: connect ECONNREFUSED 127.0.0.1:${closedPort})`,
    ]);
    expect(atDebug(error).fields.properties).toMatch(new RegExp(`^error\\.cause:\\n[^]*  port: ${closedPort}$`));
  });

  test('a wrong URL has its input at debug level', async () => {
    const error = await thrownBy(() => new URL('x'));
    expect(atDebug(error).lines.slice(-4)).toEqual([
      '  properties=',
      '  │ error:',
      '  │   code: ERR_INVALID_URL',
      '  │   input: x',
    ]);
  });

  test("axios has the response's body at debug level, and none of the request's credentials", async () => {
    const options = { proxy: false, headers: { Authorization: 'Bearer hush-1', 'X-Api-Key': 'hush-2' } };
    const error = await thrownBy(() =>
      axios.post(`${url}?access_token=hush-3&a=1`, { password: 'hush-4' }, options),
    );
    expect(logged(error).lines).toEqual([
      '✗ failed (error=Request failed with status code 422 (code ERR_BAD_REQUEST))',
    ]);
    const { text, fields } = atDebug(error);
    expect(text).not.toContain('hush');
    expect(fields.properties.split('\n')).toEqual(
      expect.arrayContaining([
        '      Authorization: ***',
        `    url: ${url}?access_token=***&a=1`,
        '    data: {"password":"***"}',
        '  request: [ClientRequest]',
        '    config: [see config]',
        '    data: {"message":"tag exists"}',
      ]),
    );
  });

  test("an ExecError's unredacted output stays out of its properties", async () => {
    const error = await thrownBy(() => onPipe().log.exec('node', ['cc.cjs'], { cwd: folder }));
    expect(error.stdout).toContain('bad type');
    expect(atDebug(error).fields.properties).toBe('error:\n  reason: exit\n  exitCode: 2\n  signal: null');
  });
});

describe('above debug level an error is short', () => {
  const frame = 'bad token\n  a = ;\n      ^\n';

  test.each([
    ['a newline at the end', withProperties('failed\n', { status: 1 }), 'failed (status 1)'],
    ['a cause with a message', new Error('a', { cause: { message: 'b', more: 1 } }), 'a: b'],
    ['a cause with a text', new Error('a', { cause: { text: 'b' } }), 'a: b'],
    ['a cause that adds nothing', new Error('got b twice', { cause: { message: 'b' } }), 'got b twice'],
    ['a cause that is data', new Error('a', { cause: { id: 1, token: 'x' } }), 'a: {"id":1,"token":"***"}'],
    ['a stream as the cause', new Error('a', { cause: new PassThrough() }), 'a: [PassThrough]'],
    ['members that add something', new AggregateError([{ text: 'b' }, { text: 'c' }], 'first: b'), 'first: b [c]'],
    ['members after a frame', new AggregateError([new Error('x')], frame), `${frame}- x`],
    [
      'a member with a frame',
      new AggregateError([new Error(frame), new Error('x')], 'two'),
      'two:\n- bad token\n    a = ;\n        ^\n- x',
    ],
    ['members that the message lists', new AggregateError([new Error('x')], 'one\n  Error: x'), 'one\n  Error: x'],
    [
      'a coloured frame',
      withProperties('\x1b[31mbad\x1b[39m\n\x1b[33m ^\n\x1b[39m', { code: 'E', cause: new Error('bad') }),
      'bad\n ^\n(code E)',
    ],
  ])('%s', (_name, error, text) => {
    expect(logged(error).fields).toEqual({ error: text });
  });

  test('a large cause gets about 200 characters, and a secret at the cut is hidden', () => {
    const cause = { ids: times(100, (index) => index * 1000), body: 'x'.repeat(1e6) };
    expect(logged(new Error('a', { cause })).fields.error).toBe(`a: ${JSON.stringify(cause).slice(0, 200)}...`);
    const secretive = new Error('a', { cause: [`${'x'.repeat(190)}hush-hush-hush-hush`] });
    expect(logged(secretive, { redact: 'hush-hush-hush-hush' }).text).not.toContain('hush');
  });
});

test('in CI a large cause is short too, and is not cut inside a word that the service may have to mask', () => {
  const error = new Error('a', { cause: { id: 1, body: 'x'.repeat(1e4) } });
  expect(logged(error, { ci: 'github' }).fields.error).toBe('a: {"id":1,"body":...');
});

describe('an error that looks like a bug has its place', () => {
  test('as a field, as the message and thrown in a task', async () => {
    const { error, at } = bug();
    const { log, pipe } = onPipe();
    log.error('failed', { err: error });
    log.error(error);
    await thrownBy(() => log.task('outer', () => log.task('inner', () => Promise.reject(error))));
    expect(pipe.lines.filter((line) => !line.endsWith('…'))).toEqual([
      `✗ failed (err=${error.message}, at=${at})`,
      `✗ ${error.message} (at=${at})`,
      `  ✗ inner (error=${error.message}, at=${at})`,
      '✗ outer',
    ]);
  });

  test.each([
    ['at JSON.parse (<anonymous>)\n    at x (node:fs:1:2)\n    at async run (/a (b)/c.js:3:4)', '/a (b)/c.js:3'],
    ['at async file:///a%20b/c.mjs:3:4', '/a b/c.mjs:3'],
    ['at eval (eval at run (/a.js:1:2), <anonymous>:1:1)\n    at run (/a.js:1:2)', '/a.js:1'],
    ['at C:\\a\\b.js:3:4', 'C:\\a\\b.js:3'],
    ['at x (node:fs:1:2)', undefined],
  ])('from the frames %j', (frames, at) => {
    const error = new RangeError('quotes\n    at other (/other.js:9:9)');
    error.stack = `RangeError: ${error.message}\n    ${frames}`;
    expect(logged(error).fields.at).toBe(at);
  });

  test('but not with a code or a cause, nor in a recording', () => {
    const deliberate = [
      withProperties('a', { code: 'E' }, TypeError),
      new TypeError('a', { cause: 1 }),
      new Error('a'),
    ];
    expect(deliberate.map((error) => Object.keys(logged(error).fields))).toEqual(times(3, () => ['error']));
    const { log, lines } = recordLog({ level: 'debug' });
    log.error('failed', new TypeError('a'));
    expect(lines).toEqual(['✗ failed (error=a)']);
  });

  test("and the caller's own `at` is kept", () => {
    const { error, at } = bug();
    expect(logged({ at: 'noon', error }).fields).toEqual({ at: 'noon', error: error.message, 'error.at': at });
  });
});

describe('at debug level every error has its stack and properties', () => {
  const [first, second] = [withProperties('first', { id: 1 }), new Error('second')];

  test('`stack` is the stack of the field `error`, or of the message', () => {
    expect(atDebug(second).fields).toEqual({ error: 'second', stack: second.stack });
    const { log } = onPipe({ level: 'debug' });
    const events = [];
    log.subscribe((event) => events.push(event));
    log.error(second);
    log.error(second, first);
    expect(events[0].fields).toEqual({ stack: second.stack });
    expect(events[1].fields).toMatchObject({ stack: second.stack, 'error.stack': first.stack });
  });

  test('under any key, and inside lists and objects', () => {
    expect(atDebug({ err: first, all: [{ reason: second }], again: first }).fields).toEqual({
      err: 'first',
      all: [{ reason: 'second' }],
      again: 'first',
      'err.stack': first.stack,
      'err.properties': 'err:\n  id: 1',
      'all[0].reason.stack': second.stack,
    });
    expect(atDebug({ by: new Map([['linux', second]]) }).fields['by.linux.stack']).toBe(second.stack);
  });

  test('a field that the caller has named `stack` is kept', () => {
    expect(atDebug({ stack: 'prod', error: second }).fields).toEqual({
      stack: 'prod',
      error: 'second',
      'error.stack': second.stack,
    });
  });

  test('and loses them when its field gets another value', () => {
    const { log } = onPipe({ level: 'debug' });
    const events = [];
    log.subscribe((event) => events.push(event));
    const spinner = log.withFields({ failures: [first], last: second }).spinner('uploading');
    spinner.withField('failures', 0).success();
    expect(events.at(-1).fields).toEqual({ failures: 0, last: 'second', 'last.stack': second.stack });
  });

  test('as a member, a cause and a property', () => {
    const error = new AggregateError([new Error('member', { cause: first })], 'all', { cause: second });
    error.original = new Error('original');
    const { stack, properties } = atDebug(error).fields;
    expect(withoutFrames(stack)).toEqual([
      'AggregateError: all',
      '  original: Error: original',
      '  errors[0]: Error: member',
      '  caused by: Error: first',
      'caused by: Error: second',
    ]);
    expect(properties).toBe('error.errors[0].cause:\n  id: 1');
  });

  test('the annotation stays as short as at info level', () => {
    const { lines } = atDebug({ err: withProperties('first\nmore', { id: 1 }) }, { ci: 'github', color: false });
    expect(lines.slice(0, 3)).toEqual(['::error::failed (err=first)', '  err=', '  │ first']);
  });

  test.each([
    [{ token: 'hush', withCredentials: true }, 'token: ***\n  withCredentials: true'],
    [{ env: { NPM_TOKEN: 'hush', HOME: '/' } }, 'env: {"NPM_TOKEN":"***","HOME":"/"}'],
    [{ headers: new Headers({ cookie: 'hush' }) }, 'headers: {"cookie":"***"}'],
    [{ headers: new Map([['Authorization', 'hush']]) }, 'headers: [["Authorization","***"]]'],
    [{ raw: ['Host', 'a', 'Cookie', 'hush'] }, 'raw: ["Host","a","Cookie","***"]'],
    [{ args: ['publish', '--otp', '1', '--token=hush'] }, 'args: ["publish","--otp","***","--token=***"]'],
    [{ head: 'GET /\r\nAuthorization: Basic hush\r\n' }, 'head:\n    GET /\n    Authorization: ***'],
    [{ remote: 'https://me:hush@example.com/a' }, 'remote: https://me:***@example.com/a'],
    [
      { request: new Request('http://localhost/', { headers: { cookie: 'hush' } }) },
      'request: GET http://localhost/',
    ],
    [{ client: { [inspect.custom]: () => ({ password: 'hush' }) } }, "client: { password: '***' }"],
    [
      { body: new ReadableStream(), bytes: Buffer.alloc(3) },
      'body: [ReadableStream]\n  bytes: [Buffer of 3 bytes]',
    ],
    [{ stdout: "Unexpected token: ')'" }, "stdout: Unexpected token: ')'"],
    [{ required: ['user', 'password', 'mail'] }, 'required: ["user","password","mail"]'],
  ])('credentials are masked, and other text is not: %#', (properties, text) => {
    expect(atDebug(withProperties('a', properties)).fields.properties).toBe(`error:\n  ${text}`);
  });

  test("the logger's secrets are hidden in keys, strings, buffers and stacks", () => {
    const secret = 'hush&quiet"now';
    const error = withProperties(secret, {
      [secret]: [secret],
      out: Buffer.from(secret),
      url: `/?token=${secret}`,
    });
    const { text, fields } = atDebug({ [secret]: error }, { redact: secret });
    expect(text).not.toMatch(/hush|quiet/);
    expect(fields['***.properties']).toBe('***:\n  ***: ["***"]\n  out: ***\n  url: /?token=***');
  });

  test('what a custom text leaves out stays private', () => {
    const error = withProperties('a', { id: 1, pin: 'hush', [inspect.custom]: () => 'Refused { id: 1 }' });
    expect(atDebug(error).fields.properties).toBe('error:\n  id: 1');
    const box = { inner: first, [inspect.custom]: () => 'Box' };
    expect(atDebug({ box }).fields).toEqual({ box: 'Box' });
  });

  test('a huge message leaves room for the frames, and a huge property for the next', () => {
    const huge = 'line of output\n'.repeat(1e5);
    const { stack, properties } = atDebug(
      withProperties(huge, { stdout: Buffer.from(huge), stderr: 'why' }),
    ).fields;
    expect(stack).toMatch(/\[\d+ more characters\]\n +at .*errors\.test/);
    expect(properties).toMatch(/\[\d+ more characters\]\n {2}stderr: why$/);
    expect(Math.max(stack.length, properties.length)).toBeLessThan(65_536);
  });

  test('getters that throw, proxies and cycles do no harm', () => {
    const raise = () => {
      throw new Error('nope');
    };
    const revoked = Proxy.revocable({}, {});
    revoked.revoke();
    const error = withProperties('a', { gone: revoked.proxy });
    error.loop = { error };
    error.cause = error;
    Object.defineProperty(error, 'bad', { get: raise, enumerable: true });
    Object.defineProperty(error, 'stack', { get: raise });
    expect(atDebug(error).fields).toEqual({
      error: 'a',
      stack: '[unreadable]',
      properties: 'error:\n  gone: [unreadable]\n  loop: {"error":"a"}\n  bad: [threw: nope]',
    });
    const trapped = new Proxy(new TypeError('a'), { get: raise, has: raise, ownKeys: raise });
    expect(atDebug({ trapped, list: [revoked.proxy] }).lines[0]).toContain('✗ failed (trapped=[unreadable error]');
    const members = withProperties('a', { errors: revoked.proxy });
    expect(atDebug(members).fields.properties).toBe('error:\n  errors: [unreadable]');
  });

  test('an endless chain of errors ends', () => {
    const endless = () => Object.defineProperty(new Error('a'), 'cause', { get: endless });
    expect(withoutFrames(atDebug(endless()).fields.stack).length).toBeLessThanOrEqual(100);
  });
});

test('the reason of a failure is not dim, in its line or in the summary', async () => {
  const { log, screen } = onScreen({ color: true });
  log.warn('retrying', { file: 'a', why: new Error('timeout'), attempt: 2 });
  await thrownBy(() => log.task('upload', () => Promise.reject(new Error('refused'))));
  log.summary();
  expect([0, 1, 3].map((y) => screen.styled(y).replace(/^.*?<\/> /, ''))).toEqual([
    'retrying <dim>(file=a, why=</>timeout<dim>, attempt=2)</>',
    'upload <dim>(error=</>refused<dim>)</>',
    'upload <dim>(error=</>refused<dim>)</>',
  ]);
});

test('attaching recorded events neither quotes nor explains a second time', async () => {
  const play = (log) => log.error('failed', { tag: 'v1\n', none: '', error: error });
  const { error } = bug();
  const [direct, recorded, replayed] = [{}, { renderer: 'json' }, {}].map((options) =>
    onPipe({ level: 'debug', ...options }),
  );
  play(direct.log);
  play(recorded.log);
  await replayed.log.attach(Readable.from([recorded.pipe.text]));
  expect(JSON.parse(recorded.pipe.lines.at(-1)).fields).toMatchObject({ tag: 'v1\n', none: '' });
  expect(replayed.pipe.lines).toEqual(direct.pipe.lines);
});

describe('the fields of an error that is a message of several lines', () => {
  const framed = () => new Error('Unexpected token\na: b: 1\n   ^');
  const FRAME = ['✗ Unexpected token', '  a: b: 1', '     ^'];

  test.each([
    ['a line', (log) => log.error(framed(), { file: 'a.yml' })],
    ['a spinner', (log) => log.spinner('reading').error(framed(), { file: 'a.yml' })],
    ['a handle', (log) => log.infoHandle('reading').error(framed(), { file: 'a.yml' })],
  ])('start a line of their own: %s', (_kind, fail) => {
    const { log, screen } = onScreen({ color: false });
    fail(log);
    expect(screen.all).toEqual([...FRAME, '  (file=a.yml)']);
  });

  test('are not padded to the column of the goreleaser theme', () => {
    const { log, pipe } = onPipe({ theme: 'goreleaser' });
    log.error(framed(), { file: 'a.yml' });
    expect(pipe.lines.slice(-2)).toEqual(['       ^', '    file=a.yml']);
  });

  test('start a line of their own in a parent that shows the events', async () => {
    const child = onPipe({ renderer: 'json' });
    child.log.error(framed(), { file: 'a.yml' });
    const { log, pipe } = onPipe();
    await log.attach(Readable.from([child.pipe.text]));
    expect(pipe.lines).toEqual([...FRAME, '  (file=a.yml)']);
  });

  test('add no key to a recorded event', () => {
    const { log, events } = recordLog();
    log.error(framed(), { file: 'a.yml' });
    log.error(framed().message, { file: 'a.yml' });
    expect(events[0]).toEqual(events[1]);
  });

  test('but those of other text follow its last line, also when it has replaced an error', () => {
    const { log, screen } = onScreen({ color: false });
    log.infoHandle('reading').error(framed(), { file: 'a.yml' }).updateMessage('one\ntwo');
    expect(screen.all).toEqual(['✗ one', '  two (file=a.yml)']);
  });
});

test("at debug level a retried attempt's stack is printed once, and not again in the trail", async () => {
  const { log, pipe } = onPipe({ level: 'debug' });
  const fail = ({ attempt }) => Promise.reject(Object.assign(new Error('no'), { stack: `stack\nof ${attempt}` }));
  await log.task('x', fail, { retries: 1 }).catch(() => {});
  expect(pipe.text.match(/of \d/g)).toEqual(['of 1', 'of 2']);
  expect(pipe.lines.slice(-2)).toEqual(['  │ attempt 1', '  │   failed (error=no)']);
});

test('the place of a wrong option is the line of the caller, not one of this package', () => {
  const { log, pipe } = onPipe();
  const stack =
    'TypeError: bad\n    at invalid (/app/node_modules/bullets-log/dist/chunk.js:4:1)\n    at /app/main.js:7:1';
  log.error(Object.assign(new TypeError('bad'), { stack }));
  expect(pipe.lines).toEqual(['✗ bad (at=/app/main.js:7)']);
});
