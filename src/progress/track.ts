import type { UnderlyingSource } from 'node:stream/web';
import { invalid, quantity } from '../model/validate';
import type { ProgressOptions } from '../rows/options';
import type { Origin } from '../rows/origin';
import { type ProgressBar, startProgress } from './progress-bar';

/** What `track` can follow. */
export type Trackable = Response | AsyncIterable<unknown> | Iterable<unknown>;

/** Wraps `source` in one of the same kind that moves a bar as it is read. */
export function track(origin: Origin, message: unknown, source: Trackable, options: ProgressOptions): Trackable {
  const wrapped: object = Object(source);
  if (isResponse(wrapped)) {
    const length = lengthOf(wrapped);
    // The body of a resumed transfer is only what was still missing.
    const total = options.total ?? (length === undefined ? undefined : length + (quantity(options.initial) ?? 0));
    if (wrapped.bodyUsed || wrapped.body?.locked)
      throw invalid('source', wrapped, 'a Response whose body is unread');
    return trackResponse(startProgress(origin, message, { unit: 'bytes', ...options, total }), wrapped);
  }
  if (!(Symbol.asyncIterator in wrapped || Symbol.iterator in wrapped)) {
    throw invalid('source', source, 'an iterable, an async iterable or a fetch Response');
  }
  const { length, size } = wrapped as { length?: unknown; size?: unknown };
  const countsBytes = options.unit === 'bytes';
  const total = options.total ?? (countsBytes ? undefined : quantity(length ?? size));
  const bar = startProgress(origin, message, { ...options, total });
  const weigh = countsBytes ? bytesIn : (): number => 1;
  return Symbol.asyncIterator in wrapped
    ? trackAsync(bar, wrapped as AsyncIterable<unknown>, weigh)
    : trackSync(bar, source as Iterable<unknown>, weigh);
}

// An item counts once the loop has dealt with it. A `break` and a throw in the loop's body look the same from
// in here: both only run the `finally`.
function* trackSync<T>(bar: ProgressBar, source: Iterable<T>, weigh: (item: T) => number): Generator<T> {
  try {
    for (const item of source) {
      yield item;
      bar.advance(weigh(item));
    }
    bar.success();
  } catch (error) {
    bar.control.fail(error);
    throw error;
  } finally {
    bar.control.finish('cancelled');
  }
}

async function* trackAsync<T>(
  bar: ProgressBar,
  source: AsyncIterable<T>,
  weigh: (item: T) => number,
): AsyncGenerator<T> {
  try {
    for await (const item of source) {
      yield item;
      bar.advance(weigh(item));
    }
    bar.success();
  } catch (error) {
    bar.control.fail(error);
    throw error;
  } finally {
    bar.control.finish('cancelled');
  }
}

function trackResponse(bar: ProgressBar, response: Response): Response {
  const { status, statusText, ok, headers, url, redirected, type } = response;
  const complete = (): void => (status < 400 ? bar.success() : bar.withField('status', status).error());
  if (!response.body) {
    complete();
    return response;
  }
  const reader = response.body.getReader();
  // An abort or a broken connection shows even while nobody reads.
  reader.closed.catch((error: unknown) => bar.control.fail(error));
  const source: UnderlyingSource<Uint8Array> = {
    async pull(controller) {
      const { done, value } = await reader.read();
      if (done) {
        complete();
        controller.close();
      } else {
        bar.advance(value.byteLength);
        controller.enqueue(value);
      }
    },
    cancel(reason) {
      bar.control.finish('cancelled');
      return reader.cancel(reason);
    },
  };
  // Without a queue of its own, it reads exactly as fast as the caller does.
  const body = new ReadableStream(source, { highWaterMark: 0 });
  const tracked = new Response(body, { headers, status: status >= 200 && status <= 599 ? status : 500 });
  // The constructor cannot set all of these.
  for (const [name, value] of Object.entries({ status, statusText, ok, url, redirected, type })) {
    Object.defineProperty(tracked, name, { value });
  }
  return tracked;
}

/** By shape: naming the global `Response` would load all of fetch. */
function isResponse(source: object): source is Response {
  return 'bodyUsed' in source && 'headers' in source && 'status' in source;
}

/** fetch decodes the body, so the length of an encoded one says nothing about the bytes that come. */
function lengthOf({ headers }: Response): number | undefined {
  const encoded = (headers.get('content-encoding')?.toLowerCase() ?? 'identity') !== 'identity';
  const length = headers.get('content-length') ?? '';
  return !encoded && /^\d+$/.test(length) ? Number(length) : undefined;
}

function bytesIn(item: unknown): number {
  if (typeof item === 'string') return Buffer.byteLength(item);
  return ArrayBuffer.isView(item) ? item.byteLength : 1;
}
