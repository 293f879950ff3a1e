import { inspect } from 'node:util';
import { describe, expect, test } from 'vitest';
import { onPipe, onScreen, tick, times } from '../support/loggers';

function shown(value, options) {
  const { log, pipe } = onPipe(options);
  log.info('m', { v: value });
  return pipe.text.slice('• m (v='.length, -')\n'.length);
}

describe('any value can be a field', () => {
  const circular = { name: 'loop' };
  circular.self = circular;
  const revoked = Proxy.revocable({}, {});
  revoked.revoke();
  const throwing = {
    get bad() {
      throw new Error('nope');
    },
  };

  test.each([
    ['nothing', [undefined, null, Number.NaN], '["undefined",null,"NaN"]'],
    ['a BigInt', 10n ** 20n, '100000000000000000000'],
    ['a symbol', Symbol('s'), 'Symbol(s)'],
    ['a function', function build() {}, '[Function build]'],
    ['a cycle', circular, '{"name":"loop","self":"[Circular]"}'],
    ['a throwing getter', throwing, '{"bad":"[threw: nope]"}'],
    ['a date', new Date(0), '1970-01-01T00:00:00.000Z'],
    ['a broken date', new Date(Number.NaN), 'Invalid Date'],
    ['a URL', new URL('https://example.com/a'), 'https://example.com/a'],
    ['a map and a set', new Map([['k', new Set([1])]]), '[["k",[1]]]'],
    ['a buffer', Buffer.alloc(1e6), '[Buffer of 1000000 bytes]'],
    ['a bare object', Object.create(null), '{}'],
    ['a promise', Promise.resolve(1), '[Promise]'],
    [
      'iterators',
      [new Map().keys(), (function* () {})(), (async function* () {})()],
      '["[Map Iterator]","[Generator]","[AsyncGenerator]"]',
    ],
    ['a weak map', new WeakMap(), '[WeakMap]'],
    ['a query', new URLSearchParams({ a: '1' }), 'a=1'],
    ['an empty string', '', '""'],
    ['a line with its newline', 'v1.0.0\n', '"v1.0.0\\n"'],
    ['white space at an end', ' a "b"', '" a \\"b\\""'],
    ['white space and quotes inside', 'a "b" c', 'a "b" c'],
  ])('%s', (_name, value, text) => {
    expect(shown(value)).toBe(text);
  });

  test('a revoked proxy, also as the message or the fields', () => {
    const { log, pipe } = onPipe();
    log.info(revoked.proxy, { v: revoked.proxy });
    log.info('m', revoked.proxy);
    log.withFields(throwing).info(undefined, 'text');
    expect(pipe.lines).toEqual([
      '• [unreadable] (v=[unreadable])',
      '• m (fields=[unreadable])',
      '• undefined (bad=[threw: nope], value=text)',
    ]);
  });

  class Options {
    depth = 1;
  }

  test.each([
    [new URL('https://example.com/a'), ' (value=https://example.com/a)'],
    [new Date(0), ' (value=1970-01-01T00:00:00.000Z)'],
    [new Set([1]), ' (value=[1])'],
    [new Headers({ etag: 'x' }), ' (value={"etag":"x"})'],
    [Buffer.from('abc'), ' (value=[Buffer of 3 bytes])'],
    [new Options(), ' (depth=1)'],
    [new (class {})(), ''],
    [Object.create(null), ''],
  ])('%o as the second argument', (value, fields) => {
    const { log, pipe } = onPipe();
    log.info('m', value);
    expect(pipe.lines).toEqual([`• m${fields}`]);
  });

  test('a getter that logs its own object does not loop for ever, and the logger keeps working', () => {
    const { log, pipe } = onPipe();
    const logging = (act) => ({
      get size() {
        act(this);
        return 1;
      },
    });
    log.info(
      'outer',
      logging((self) => log.info('inner', self)),
    );
    log.info('outer', { it: logging((self) => log.info('inner', { self })) });
    expect(pipe.lines).toEqual([
      ...['• inner (fields=[Circular])', '• outer (size=1)'],
      ...['• inner (self=[Circular])', '• outer (it={"size":1})'],
    ]);
    const endless = () => logging(() => log.info('fresh', endless()));
    log.info('fresh', endless());
    const talkative = { toString: () => `${log.infof('%s', talkative)}` };
    log.infof('%s', talkative);
    log.info('still here');
    expect([pipe.lines.length, pipe.lines.at(-1)]).toEqual([23, '• still here']);
  });

  test("a caller's own stack overflow does not silence the logger", () => {
    const { log, pipe } = onPipe();
    const deeper = () => [log.info('deeper'), deeper()];
    expect(deeper).toThrow(RangeError);
    log.info('still here');
    expect(pipe.lines.at(-1)).toBe('• still here');
  });

  test('depth and size are limited, and the cut is marked', () => {
    let deep = 0;
    for (let level = 0; level < 100_000; level++) deep = [deep];
    expect(shown(deep)).toBe(`${'['.repeat(8)}"[too deep]"${']'.repeat(8)}`);
    expect(shown(new Array(1e9))).toMatch(/,"\[999999900 more\]"\]$/);
    expect(shown('x'.repeat(1e6))).toBe(`${'x'.repeat(65_536)}[934464 more characters]`);
  });

  test('a wide and deep structure is limited in its total size', () => {
    let wide = 'leaf';
    for (let level = 0; level < 8; level++) wide = times(100, () => wide);
    expect(shown(wide).length).toBeLessThan(10_000);
  });

  test("a 10 MB message is whole, also as a spinner's final line", () => {
    const message = 'x'.repeat(1e7);
    const { log, pipe } = onPipe({ renderer: 'live' });
    const spinner = log.spinner(message);
    expect(pipe.text.length).toBeLessThan(200);
    spinner.success();
    expect(pipe.text.includes(`• ${message}\n`)).toBe(true);
  });
});

describe('an object with a custom text', () => {
  class Token {
    value = 'private';
    [inspect.custom]() {
      return 'Token<hidden>';
    }
  }

  test('shows that text: as a field, inside one, as the fields and as the message', () => {
    const { log, pipe } = onPipe();
    log.info('m', { token: new Token(), all: [new Token()] });
    log.info('m', new Token());
    log.info(new Token());
    log.info('m', Object.assign(new Map([['a', 'private']]), { [inspect.custom]: () => 'Vault' }));
    expect(pipe.lines).toEqual([
      '• m (token=Token<hidden>, all=["Token<hidden>"])',
      '• m (value=Token<hidden>)',
      '• Token<hidden>',
      '• m (value=Vault)',
    ]);
  });

  test('shows its toJSON first, and is unreadable if the text throws', () => {
    expect(shown(Object.assign(new Token(), { toJSON: () => 'json' }))).toBe('json');
    expect(shown(Object.assign(new Token(), { [inspect.custom]: () => JSON.parse('') }))).toBe('[unreadable]');
  });
});

describe('coloured strings', () => {
  const green = (text) => `\x1b[32m${text}\x1b[39m`;

  test('keep their colour inside a list or an object, and inside quotes', () => {
    const { log, screen } = onScreen({ color: true, theme: { fields: 'column' }, columns: 100 });
    log.info([green('a'), { b: green('c') }]);
    log.info('m', { v: green('a ') });
    expect(screen.styled(0)).toBe('<cyan>•</> ["<green>a</>",{"b":"<green>c</>"}]');
    expect(screen.styled(1)).toMatch(/="<green>a <\/>"$/);
    expect(shown([green('a')])).toBe('["a"]');
  });

  test('keep their links, and text that only spells a code stays text', () => {
    const link = '\x1b]8;;https://example.com/"\\u0007\x1b\\docs\x1b]8;;\x07';
    const { log, pipe } = onPipe({ color: true });
    log.info([link, '\\u001b[32m']);
    expect(pipe.text).toContain(`["${link}","\\\\u001b[32m"]`);
  });
});

test("a task's notes quote their values too", async () => {
  const { log, pipe } = onPipe();
  await log.task('a', (task) => task.note('read', { tag: 'v1\n' }).fail());
  expect(pipe.lines.at(-1)).toBe('  │ read (tag="v1\\n")');
});

describe('errors', () => {
  const error = new Error('upload failed', { cause: new Error('connection timeout', { cause: 'ETIMEDOUT' }) });

  test('show their causes, as the message, the second argument or withError', () => {
    const { log, pipe } = onPipe();
    log.error(error);
    log.warn('retrying', error.cause);
    log.withError('just text').error('failed');
    log.error(new AggregateError([new Error('a'), new Error('b')]));
    expect(pipe.lines).toEqual([
      '✗ upload failed: connection timeout: ETIMEDOUT',
      '⚠ retrying (error=connection timeout: ETIMEDOUT)',
      '✗ failed (error=just text)',
      '✗ AggregateError [a; b]',
    ]);
  });

  const withProperties = (message, properties) => Object.assign(new Error(message), properties);
  const refused = (port) =>
    new TypeError('fetch failed', { cause: withProperties(`refused :${port}`, { code: 'ECONNREFUSED' }) });
  const loop = new AggregateError([], 'loop');
  loop.errors.push(loop, new Error('other'));

  test.each([
    [
      new AggregateError([refused(1), refused(2)], 'none'),
      'none [fetch failed: refused :1 (code ECONNREFUSED); fetch failed: refused :2 (code ECONNREFUSED)]',
    ],
    [new AggregateError([new AggregateError([new Error('a'), 'b'])], 'outer'), 'outer [AggregateError [a; b]]'],
    [
      withProperties('disposal failed', { error: new Error('second'), suppressed: new Error('first') }),
      'disposal failed [first; second]',
    ],
    [withProperties('', { code: 'EPIPE' }), 'Error (code EPIPE)'],
    [withProperties('ENOENT: no such file', { code: 'ENOENT' }), 'ENOENT: no such file'],
    [withProperties('bad', { code: 1, statusCode: 502 }), 'bad (code 1, status 502)'],
    [withProperties('got 404 from 10.0.0.1', { code: 1, status: 404 }), 'got 404 from 10.0.0.1 (code 1)'],
    [new Error('no: reset', { cause: withProperties('reset', { code: 'E1' }) }), 'no: reset (code E1)'],
    [new Error('boom', { cause: null }), 'boom'],
    [new DOMException('gave up', 'AbortError'), 'gave up'],
    [new Response('', { status: 404, statusText: 'Not Found' }), 'HTTP 404 Not Found'],
    [loop, 'loop [other]'],
  ])('keep their causes, codes and inner errors: %s', (value, text) => {
    const { log, pipe } = onPipe();
    log.error(value);
    expect([pipe.text, shown(value)]).toEqual([`✗ ${text}\n`, text]);
  });

  test('that cause each other do not loop for ever', () => {
    const first = new Error('first');
    first.cause = new Error('second', { cause: first });
    expect(shown(first)).toBe('first: second');
  });

  test('print their stacks at debug level', () => {
    const { log, pipe } = onPipe({ level: 'debug' });
    log.withError(error).error('failed');
    expect(pipe.lines.slice(1, 3)).toEqual(['  stack=', '  │ Error: upload failed']);
    expect(pipe.lines).toContain('  │ caused by: Error: connection timeout');
  });
});

describe("control codes in the caller's text are made harmless", () => {
  const hostile = 'a\x1b[2J\x1b[5A\x1b]0;title\x07\x1bc\x07\x9b\x1b]8;;b';
  const harmless = 'a\\x07\\x9b\\x1b]8;;b';

  test('in messages, keys, values, bullets and frames', () => {
    const { log, screen } = onScreen({ columns: 120, color: true, bullets: { warn: hostile } });
    log.info('before');
    log.warn(hostile, { [hostile]: hostile });
    log.spinnerWithFrames('m', [hostile]);
    log.infoHandle('h').updateBullet(`${hostile}\n`);
    tick();
    expect(screen.all).toEqual([
      '• before',
      `${harmless} ${harmless} (${harmless}=${harmless})`,
      `${harmless} m`,
      `${harmless}  h`,
    ]);
    expect(screen.fitToDieIn).toBe(true);
  });

  const link = '\x1b]8;;https://example.com\x07\x1b[34mdocs\x1b[39m\x1b]8;;\x07';

  test('colours and links pass, unless colour is off or the input is sanitized', () => {
    expect(shown(link, { color: true })).toContain(link);
    expect(shown(link)).toBe('docs');
    expect(shown(link, { color: true, sanitizeInput: true })).not.toMatch(/example|\[34m/);
  });

  test('a colour that is left open is closed at the end of each line, and reopened on the next', () => {
    const { log, screen } = onScreen({ color: true });
    log.info('\x1b[38;5;1mone\ntwo');
    log.info('after');
    expect([0, 1, 2].map((y) => screen.styled(y))).toEqual([
      '<cyan>•</> <red>one</>',
      '  <red>two</>',
      '<cyan>•</> after',
    ]);
  });
});

test("the library's own objects are only named, as fields, as the fields and as the message", async () => {
  const { log: other } = onPipe();
  class AppLogger extends other.constructor {
    token = 'hunter22';
  }
  const task = await other.task('task', (running) => running);
  const spinner = other.spinner('spinner');
  const bar = other.progress('bar');
  const { log, pipe } = onPipe();
  log.info('m', { other, own: new AppLogger(), spinner, bar, task, request: { handle: other.infoHandle('h') } });
  log.info('m', spinner);
  log.info(other);
  spinner.stop();
  bar.stop();
  expect(pipe.lines).toEqual([
    '• m (other=[UpdatableLogger], own=[AppLogger], spinner=[Spinner], bar=[ProgressBar], task=[Task], request={"handle":"[BulletHandle]"})',
    '• m (value=[Spinner])',
    '• [UpdatableLogger]',
  ]);
});
