import type { Readable } from 'node:stream';
import type { UnderlyingSource } from 'node:stream/web';
import { invalid, quantity, toNumber } from '../model/validate';
import type { Origin } from '../rows/origin';
import { builtin } from '../runtime/builtin';
import type { ProgressOptions } from './options';
import { type ProgressBar, startProgress } from './progress-bar';

const PARTIAL_CONTENT = 206;

/** Returns a response like the given one, whose body advances a bar as it is read. */
export function trackResponse(
  origin: Origin,
  message: unknown,
  response: Response,
  options: ProgressOptions,
): Response {
  const { status, body } = response;
  if (response.bodyUsed || body?.locked) throw invalid('source', response, 'a Response whose body is unread');
  // A resumed transfer's body starts at `initial`, unless the server has ignored the range and sends everything.
  const initial = status === PARTIAL_CONTENT ? (quantity(toNumber(options.initial)) ?? 0) : 0;
  const length = lengthOf(response);
  const total = options.total ?? (length === undefined ? undefined : length + initial);
  const bar = startProgress(origin, message, { ...options, unit: options.unit ?? 'bytes', initial, total });
  const nodeBody = body as unknown as Readable | null;
  // An error status ends the bar at once, because the caller may never read the body.
  if (status >= 400) bar.withField('status', status).error();
  else if (typeof body?.getReader === 'function')
    return withMetadataOf(new Response(countedBody(bar, body), { headers: response.headers }), response);
  else if (typeof nodeBody?.prependListener === 'function') watchNodeBody(bar, nodeBody);
  else bar.success();
  return response;
}

/** Counts node-fetch's body, which is a Node stream. Unlike `on`, `prependListener` does not start it flowing. */
function watchNodeBody(bar: ProgressBar, body: Readable): void {
  body.prependListener('data', (chunk: Buffer | string) => bar.advance(Buffer.byteLength(chunk)));
  body.once('end', () => bar.success());
  body.once(builtin('events').errorMonitor, (error: unknown) => bar.control.fail(error));
  body.once('close', () => bar.control.finish('cancelled'));
}

function countedBody(bar: ProgressBar, body: ReadableStream<Uint8Array>): ReadableStream<Uint8Array> {
  const reader = body.getReader();
  // This fails the bar on an abort or a broken connection, even while the caller is not reading.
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
  // With no buffer, the stream reads only when the caller does, so the bar shows what the caller has received.
  return new ReadableStream(source, { highWaterMark: 0 });
}

/** Gives `copy` and its clones the original's status, URL and so on, which the Response constructor cannot all set. */
function withMetadataOf(copy: Response, original: Response): Response {
  const { status, statusText, ok, url, redirected, type } = original;
  const clone = (): Response => withMetadataOf(Response.prototype.clone.call(copy), original);
  for (const [name, value] of Object.entries({ status, statusText, ok, url, redirected, type, clone })) {
    Object.defineProperty(copy, name, { value, configurable: true, writable: true });
  }
  return copy;
}

/** The body's length, if known. fetch decompresses a body, so the Content-Length of a compressed one is of no use. */
function lengthOf({ headers }: Response): number | undefined {
  const encoded = (headers.get('content-encoding')?.toLowerCase() ?? 'identity') !== 'identity';
  const length = headers.get('content-length') ?? '';
  return !encoded && /^\d+$/.test(length) ? Number(length) : undefined;
}
