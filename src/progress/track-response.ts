import type { Readable } from 'node:stream';
import type { UnderlyingSource } from 'node:stream/web';
import { invalid, quantity } from '../model/validate';
import type { ProgressOptions } from '../rows/options';
import type { Origin } from '../rows/origin';
import { builtin } from '../runtime/builtin';
import { type ProgressBar, startProgress } from './progress-bar';

const PARTIAL_CONTENT = 206;

/** A response like this one, whose body moves a bar as it is read. */
export function trackResponse(
  origin: Origin,
  message: unknown,
  response: Response,
  options: ProgressOptions,
): Response {
  const { status, body } = response;
  if (response.bodyUsed || body?.locked) throw invalid('source', response, 'a Response whose body is unread');
  // The body of a resumed transfer is only what was still missing, unless the server has ignored the range.
  const initial = status === PARTIAL_CONTENT ? (quantity(options.initial) ?? 0) : 0;
  const length = lengthOf(response);
  const total = options.total ?? (length === undefined ? undefined : length + initial);
  const bar = startProgress(origin, message, { ...options, unit: options.unit ?? 'bytes', initial, total });
  // At once, since nobody has to read the body of a failure.
  if (status >= 400) bar.withField('status', status).error();
  else if (!body) bar.success();
  else if (typeof body.getReader !== 'function') watchNodeBody(bar, body as unknown as Readable);
  else return disguise(new Response(countedBody(bar, body), { headers: response.headers }), response);
  return response;
}

/** node-fetch's body is a Node stream. Unlike `on`, `prependListener` does not set it flowing. */
function watchNodeBody(bar: ProgressBar, body: Readable): void {
  if (typeof body.prependListener !== 'function') {
    bar.success();
    return;
  }
  body.prependListener('data', (chunk: Buffer | string) => bar.advance(Buffer.byteLength(chunk)));
  body.once('end', () => bar.success());
  body.once(builtin('events').errorMonitor, (error: unknown) => bar.control.fail(error));
  body.once('close', () => bar.control.finish('cancelled'));
}

function countedBody(bar: ProgressBar, body: ReadableStream<Uint8Array>): ReadableStream<Uint8Array> {
  const reader = body.getReader();
  // An abort or a broken connection shows even while nobody reads.
  reader.closed.catch((error: unknown) => bar.control.fail(error));
  const source: UnderlyingSource<Uint8Array> = {
    async pull(controller) {
      const { done, value } = await reader.read();
      if (done) {
        bar.success();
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
  return new ReadableStream(source, { highWaterMark: 0 });
}

/** Gives `copy`, and every clone of it, what the constructor cannot set. */
function disguise(copy: Response, original: Response): Response {
  const { status, statusText, ok, url, redirected, type } = original;
  const clone = (): Response => disguise(Response.prototype.clone.call(copy), original);
  for (const [name, value] of Object.entries({ status, statusText, ok, url, redirected, type, clone })) {
    Object.defineProperty(copy, name, { value, configurable: true, writable: true });
  }
  return copy;
}

/** fetch decodes the body, so the length of an encoded one says nothing about the bytes that come. */
function lengthOf({ headers }: Response): number | undefined {
  const encoded = (headers.get('content-encoding')?.toLowerCase() ?? 'identity') !== 'identity';
  const length = headers.get('content-length') ?? '';
  return !encoded && /^\d+$/.test(length) ? Number(length) : undefined;
}
