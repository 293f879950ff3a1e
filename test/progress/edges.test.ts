// Unusual input and timing for bars, `track` and shared counts.
import { once } from 'node:events';
import { PassThrough } from 'node:stream';
import { describe, expect, test, vi } from 'vitest';
import { SharedProgress } from '../../src';
import { anyFrame, onPipe, onScreen, tick } from '../support/loggers';

describe('a bar', () => {
  test('shows no rate that would round to zero', () => {
    const { log, screen } = onScreen();
    const bar = log.progress('m', { unit: 'files' });
    vi.advanceTimersByTime(30_000);
    bar.advance();
    tick();
    expect(bar.rate).toBeCloseTo(1 / 30, 2);
    expect(anyFrame(screen.all)[0]).toMatch(/^@ m +1 files( |$)/);
    expect(screen.all[0]).not.toContain('/s');
  });

  test('has no rate in its first 15 ms, and no rate or ETA that is infinite or negative', () => {
    const { log } = onScreen();
    const [early, huge, endless, past] = [10, 10, Number.MAX_VALUE, 1].map((total) => log.progress('m', { total }));
    vi.advanceTimersByTime(10);
    expect(early.advance().rate).toBeUndefined();
    vi.advanceTimersByTime(90);
    expect(huge.advance(Number.MAX_VALUE).rate).toBeUndefined();
    expect([endless.advance().eta, past.advance(2).eta]).toEqual([undefined, 0]);
  });

  test('counts a step that comes in the same instant as its start', () => {
    const bar = onScreen().log.progress('m').advance(5);
    vi.advanceTimersByTime(1000);
    expect(bar.rate).toBeCloseTo(5, 0);
  });

  test('goes back for a negative step, but not below zero', () => {
    const bar = onScreen().log.progress('m', { initial: 5 });
    expect([bar.advance(-2).position, bar.advance(-9).position]).toEqual([3, 0]);
  });

  test('restarts its rate when it goes back, even by less than its last unreported step', () => {
    const bar = onScreen().log.progress('m');
    vi.advanceTimersByTime(1000);
    bar.advance(100);
    vi.advanceTimersByTime(5);
    expect(bar.advance(100).setPosition(150).rate).toBeUndefined();
  });

  // No time passes in these, as in a fast loop that is followed by blocking work.
  test.each([
    ['reaches its total by setPosition', (bar) => bar.setPosition(10), '100% 10/10'],
    ['goes back from its total', (bar) => bar.advance(10).setPosition(2), '20% 2/10'],
    ['reaches a total that was raised', (bar) => bar.advance(10).setTotal(11).advance(), '100% 11/11'],
  ])('is drawn at once when it %s', (_name, move, figures) => {
    const { log, screen } = onScreen();
    move(log.progress('m', { total: 10 }).setPosition(0).setPosition(0));
    expect(screen.all[0].replace(/ +/g, ' ')).toContain(figures);
  });

  test('is not drawn at once for each further step past its total', () => {
    const { log, screen } = onScreen();
    const bar = log.progress('m', { total: 1 }).advance();
    screen.writes = [];
    for (let step = 0; step < 100; step++) bar.advance();
    expect(screen.writes).toEqual([]);
  });

  test('ignores steps, positions and totals once it has finished', () => {
    const bar = onScreen().log.progress('m', { initial: 5, total: 10 });
    bar.error();
    bar.advance().advance(2).setPosition(9).setTotal(20);
    expect([bar.position, bar.total]).toEqual([5, 10]);
  });

  test("of a task's earlier attempt causes no event", async () => {
    const { log } = onPipe({ renderer: 'silent' });
    const listener = vi.fn();
    log.subscribe(listener);
    let first;
    const work = (task) => {
      first ??= task;
      if (task === first) throw new Error('again');
      listener.mockClear();
      first.advance(2);
      return listener.mock.calls.length;
    };
    expect(await log.task('m', work, { total: 2, retries: 1, retryDelay: 0 })).toBe(0);
  });

  test('keeps its unit on one line and free of secrets, and refuses one that is no text or function', () => {
    const { log, screen } = onScreen({ redact: 'token' });
    log.progress('a', { initial: 1, unit: 'token\nfiles' });
    log.progress('b', { initial: 1, unit: (n) => `token\n${n}` });
    expect(screen.all.map((line) => line.replace(/ +/g, ' '))).toEqual(['⠋ a 1 *** files', '⠋ b *** 1']);
    expect(() => log.progress('c', { unit: 5 })).toThrow('Invalid unit 5');
  });
});

describe('a shared count', () => {
  test('is replaced by setPosition, not added to it', () => {
    const bar = onScreen().log.progress('m');
    new SharedProgress(bar.share()).advance(3);
    expect(bar.setPosition(5).position).toBe(5);
  });

  test('is reported while the bar runs, but not while it is paused', () => {
    vi.useFakeTimers();
    const { log } = onPipe({ renderer: 'silent' });
    const positions = [];
    log.subscribe((event) => positions.push(event.progress.position));
    const bar = log.progress('m');
    const shared = new SharedProgress(bar.share());
    shared.advance();
    vi.advanceTimersByTime(5000);
    expect(positions.at(-1)).toBe(1);

    bar.pause();
    positions.length = 0;
    shared.advance();
    vi.advanceTimersByTime(5000);
    expect(positions).toEqual([]);
    bar.resume();
    vi.advanceTimersByTime(5000);
    expect(positions.at(-1)).toBe(2);
  });

  test('of a bar that has failed is cancelled from the start, and adds no event', () => {
    const { log } = onScreen();
    const bar = log.progress('m');
    bar.error();
    const listener = vi.fn();
    log.subscribe(listener);
    expect([new SharedProgress(bar.share()).cancelled, listener.mock.calls]).toEqual([true, []]);
  });

  test('is the same memory for every call of share(), and only the first call is an event', () => {
    const { log } = onScreen();
    const bar = log.progress('m');
    const first = bar.share();
    const listener = vi.fn();
    log.subscribe(listener);
    listener.mockClear();
    expect(bar.share().buffer).toBe(first.buffer);
    tick(20);
    expect(listener).not.toHaveBeenCalled();
  });

  test('refuses a buffer that no bar has made', () => {
    expect(() => new SharedProgress({ buffer: new SharedArrayBuffer(8) })).toThrow('bar.share()');
  });
});

describe('stream()', () => {
  test('counts in bytes, and fails the bar if it is destroyed before its end', () => {
    const { log, pipe } = onPipe();
    const counter = log.progress('m').stream();
    counter.write('abc');
    counter.destroy();
    expect(pipe.lines.at(-1)).toBe('✗ m 3 B (error=the stream was closed early)');
  });

  test('leaves no listener on a destination that outlives the bar', () => {
    const bar = onPipe().log.progress('m');
    const destination = new PassThrough();
    const before = destination.eventNames();
    bar.stream().pipe(destination).emit('close');
    bar.success();
    expect(destination.eventNames()).toEqual(before);
  });
});

describe('track', () => {
  const responseWith = (body, headers = {}) => ({
    status: 200,
    bodyUsed: false,
    headers: new Headers(headers),
    body,
  });

  test('in bytes counts each item by its size, and does not take the number of items for the total', () => {
    const { log } = onPipe();
    const listener = vi.fn();
    log.subscribe(listener);
    Array.from(log.track('m', ['é', new Uint16Array(2), {}], { unit: 'bytes' }));
    const { position, total } = listener.mock.lastCall[0].progress;
    expect([position, total]).toEqual([7, undefined]);
  });

  test('fails the bar if a synchronous source throws', () => {
    const { log, pipe } = onPipe();
    const source = {
      [Symbol.iterator]() {
        throw new Error('broke');
      },
    };
    expect(() => [...log.track('m', source)]).toThrow('broke');
    expect(pipe.lines.at(-1)).toBe('✗ m (error=broke)');
  });

  test('refuses a response whose body is read or locked, and starts no bar', async () => {
    const { log } = onPipe();
    const [read, locked] = [responseWith(null), new Response('a')];
    read.bodyUsed = true;
    locked.body.getReader();
    for (const response of [read, locked]) expect(() => log.track('m', response)).toThrow('body is unread');
    expect(log.snapshot()).toEqual([]);
  });

  test('takes no total from a Content-Length that is not a whole number', () => {
    const { log } = onPipe();
    log.track('m', responseWith(new PassThrough(), { 'content-length': '1e3' }));
    expect(log.snapshot()[0].progress.total).toBeUndefined();
  });

  test('ends the bar if a Node stream is closed early, or if the body is no stream at all', async () => {
    const { log, pipe } = onPipe();
    log.track('buffer', responseWith(Buffer.from('a')));
    expect(pipe.lines.at(-1)).toBe('• buffer');
    await once(log.track('stream', responseWith(new PassThrough())).body.destroy(), 'close');
    expect(pipe.lines.at(-1)).toBe('⚠ stream (cancelled)');
  });
});
