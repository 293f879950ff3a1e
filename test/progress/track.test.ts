import { once } from 'node:events';
import { createWriteStream } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { Readable, Writable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { gzipSync } from 'node:zlib';
import nodeFetch from 'node-fetch';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { onPipe, sleep } from '../support/loggers';
import { scratch, until } from '../support/process';

/** A logger, its last line, and the bar's position and total in the last event. */
function watched() {
  const { log, pipe } = onPipe();
  let last;
  log.subscribe((event) => {
    last = event;
  });
  return { log, result: () => [pipe.lines.at(-1), last.progress.position, last.progress.total] };
}

describe('an iterable', () => {
  async function* slowly(items) {
    for (const item of items) yield item instanceof Error ? Promise.reject(item) : item;
  }

  test.each([
    [[1, 2, 3], 3],
    [new Set([1, 2, 3]), 3],
    [[1, 2, 3].values(), undefined],
  ])('%o passes through, and its total is found', (source, total) => {
    const { log, result } = watched();
    expect([...log.track('m', source)]).toEqual([1, 2, 3]);
    expect(result()).toEqual(['• m', 3, total]);
  });

  test('an early break ends the bar and the source', async () => {
    const { log, result } = watched();
    for (const item of log.track('m', [1, 2, 3, 4])) if (item === 2) break;
    expect(result()).toEqual(['⚠ m 25% 1/4 (cancelled)', 1, 4]);
    const source = Readable.from(['ab', 'c', 'd']);
    for await (const item of log.track('m', source, { unit: 'bytes' })) if (item === 'c') break;
    expect([result()[0], source.destroyed]).toEqual(['⚠ m 2 B (cancelled)', true]);
  });

  test('a throw fails the bar and reaches the caller', async () => {
    const { log, result } = watched();
    const error = new Error('broke');
    await expect(Readable.from(log.track('m', slowly([1, error]))).toArray()).rejects.toBe(error);
    expect(result()[0]).toBe('✗ m 1 (error=broke)');
  });
});

describe.each(['iterator', 'asyncIterator'])('a source with Symbol.%s', (kind) => {
  function endless(close = () => ({})) {
    const { log, result } = watched();
    const calls = [];
    const iterator = { next: () => ({ done: false, value: 'a' }), return: () => calls.push('close') && close() };
    const items = log.track('m', { [Symbol[kind]]: () => calls.push('open') && iterator });
    return { items, calls, line: () => result()[0] };
  }

  test('is opened by the first read, and closed once', async () => {
    const { items, calls, line } = endless();
    expect(calls).toEqual([]);
    await Promise.all([items.next(), items.next(), items.next()]);
    expect(await items.return('left')).toEqual({ done: true, value: 'left' });
    expect(await items.next()).toEqual({ done: true, value: undefined });
    expect([calls, line()]).toEqual([['open', 'close'], '⚠ m 2 (cancelled)']);
  });

  test.each([
    ['return', 'cannot close'],
    ['throw', 'thrown in'],
  ])('that cannot be closed by %s fails the bar with "%s"', async (method, reason) => {
    const { items, calls, line } = endless(() => {
      throw new Error('cannot close');
    });
    await items.next();
    await expect(async () => items[method](new Error('thrown in'))).rejects.toThrow(reason);
    expect([calls, line()]).toEqual([['open', 'close'], `✗ m (error=${reason})`]);
  });
});

describe('a fetch response', () => {
  const BODY = Buffer.alloc(300_000, 'abc');
  let sent = 0;
  let hangingResponse;
  const routes = {
    sized: (response) =>
      response.writeHead(201, 'Made', { 'content-length': BODY.length, 'x-own': 'kept' }).end(BODY),
    chunked: (response) => response.write(BODY, () => response.end()),
    gzip: (response) =>
      response
        .writeHead(200, { 'content-encoding': 'gzip', 'content-length': gzipSync(BODY).length })
        .end(gzipSync(BODY)),
    empty: (response) => response.writeHead(200, { 'content-length': 0 }).end(),
    none: (response) => response.writeHead(204).end(),
    missing: (response) => response.writeHead(404).end(),
    moved: (response) => response.writeHead(302, { location: '/sized' }).end(),
    hanging(response) {
      hangingResponse = response;
      response.writeHead(200, { 'content-length': 1000 }).write('part');
    },
    async large(response) {
      for (sent = 0; sent < 1000 && !response.destroyed; sent++)
        await new Promise((done) => response.write(BODY, done));
      response.end();
    },
  };
  const server = createServer((request, response) => routes[request.url.slice(1)](response));
  const get = (path, options) => fetch(`http://127.0.0.1:${server.address().port}/${path}`, options);
  beforeAll(() => once(server.listen(0, '127.0.0.1'), 'listening'));
  afterAll(() => server.close().closeAllConnections());

  test.each([
    ['sized', BODY.length, BODY.length],
    ['chunked', BODY.length, undefined],
    ['gzip', BODY.length, undefined],
    ['empty', 0, 0],
    ['none', 0, undefined],
  ])('%s: the bytes pass unchanged', async (path, length, total) => {
    const { log, result } = watched();
    const body = Buffer.from(await log.track('m', await get(path)).arrayBuffer());
    expect(body.equals(BODY.subarray(0, length))).toBe(true);
    expect(result()).toEqual(['• m', length, total]);
  });

  test('keeps its status, headers and address', async () => {
    const response = watched().log.track('m', await get('moved'));
    expect(response).toBeInstanceOf(Response);
    expect(response).toMatchObject({
      status: 201,
      statusText: 'Made',
      ok: true,
      redirected: true,
      url: expect.stringMatching(/sized$/),
    });
    expect([response.headers.get('x-own'), (await response.text()).length]).toEqual(['kept', BODY.length]);
  });

  test('with an error status is not shown as a success', async () => {
    const { log, result } = watched();
    await log.track('m', await get('missing')).text();
    expect(result()[0]).toBe('✗ m (status=404)');
  });

  test('with an error status ends the bar even if nobody reads it', async () => {
    const { log, result } = watched();
    log.track('m', await get('missing'));
    expect([result()[0], log.snapshot()]).toEqual(['✗ m (status=404)', []]);
  });

  test.each([
    [200, 4],
    [206, 14],
  ])('with status %i, a transfer resumed at 10 ends at %i', async (status, total) => {
    const { log, result } = watched();
    await log
      .track('m', new Response('rest', { status, headers: { 'content-length': '4' } }), { initial: 10 })
      .text();
    expect(result()).toEqual(['• m', total, total]);
  });

  test('has clones that keep its status and address', async () => {
    const { log, result } = watched();
    const clone = log
      .track('m', await get('moved'))
      .clone()
      .clone();
    expect([clone.status, clone.url.endsWith('sized'), (await clone.text()).length]).toEqual([
      201,
      true,
      BODY.length,
    ]);
    expect(result()[0]).toBe('• m');
  });

  test('from node-fetch is tracked too', async () => {
    const fetched = (path) => nodeFetch(`http://127.0.0.1:${server.address().port}/${path}`);
    const [whole, cut] = [watched(), watched()];
    const response = whole.log.track('m', await fetched('sized'));
    await sleep(50);
    expect(Buffer.from(await response.arrayBuffer()).equals(BODY)).toBe(true);
    expect(whole.result()).toEqual(['• m', BODY.length, BODY.length]);
    const text = cut.log.track('m', await fetched('hanging')).text();
    hangingResponse.destroy();
    await expect(text).rejects.toThrow();
    expect(cut.result()[0]).toMatch(/^✗ m .*\(error=/);
  });

  test('that is cut off midway fails the bar and the reader', async () => {
    const { log, result } = watched();
    const text = log.track('m', await get('hanging')).text();
    hangingResponse.destroy();
    await expect(text).rejects.toThrow('terminated');
    expect(result()[0]).toMatch(/^✗ m .*\(error=terminated/);
  });

  test('that is aborted fails the bar, even unread', async () => {
    const { log, result } = watched();
    const controller = new AbortController();
    const response = log.track('m', await get('hanging', { signal: controller.signal }));
    controller.abort(new Error('enough'));
    await until(() => log.snapshot().length === 0);
    await expect(response.text()).rejects.toThrow('enough');
    expect(result()[0]).toBe('✗ m (error=enough)');
  });

  test('is read no faster than the caller reads', async () => {
    const { log, result } = watched();
    const reader = log.track('m', await get('large')).body.getReader();
    const { value } = await reader.read();
    await sleep(300);
    expect(log.snapshot()[0].progress.position).toBe(value.length);
    expect(sent).toBeLessThan(500);
    await reader.cancel();
    expect(result()[0]).toMatch(/cancelled/);
  });
});

describe('stream()', () => {
  const sink = (error) => new Writable({ write: (_chunk, _encoding, done) => done(error) });
  const broken = () => new Readable({ read: () => {} }).destroy(new Error('source'));

  test('counts the bytes of a pipeline, and leaves it to the caller to finish the bar', async () => {
    const { log, result } = watched();
    const bar = log.progress('m');
    await pipeline(Readable.from(['é', 'abc']), bar.stream(), async (chunks) => {
      expect(Buffer.concat(await Readable.from(chunks).toArray()).toString()).toBe('éabc');
    });
    await sleep(10);
    bar.success('copied');
    expect(result()).toEqual(['• copied', 5, undefined]);
  });

  test.each([
    ['source', () => [broken(), sink()]],
    ['sink', () => [Readable.from(['a']), sink(new Error('sink'))]],
    ['ENOENT', () => [Readable.from(['a']), createWriteStream(join(scratch(), 'no/such/file'))]],
  ])('fails its bar with the pipeline: %s', async (reason, ends) => {
    const { log, result } = watched();
    const [from, to] = ends();
    await expect(pipeline(from, log.progress('m').stream(), to)).rejects.toThrow(reason);
    await until(() => log.snapshot().length === 0);
    expect(result()[0]).toMatch(new RegExp(`^✗ m .*error=${reason}`));
  });
});
