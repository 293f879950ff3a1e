import { invalid, quantity } from '../model/validate';
import { isResponse } from '../model/value';
import type { Origin } from '../rows/origin';
import type { ProgressOptions } from './options';
import { startProgress } from './progress-bar';
import { trackAsync, trackSync } from './track-items';
import { trackResponse } from './track-response';

/** A response of `fetch`, or of a library that follows it, such as node-fetch. */
export interface ResponseLike {
  /** Its HTTP status. */
  readonly status: number;
  /** Whether its body has been read. */
  readonly bodyUsed: boolean;
  /** Its headers. */
  readonly headers: { get(name: string): string | null };
}

/** What `track` can follow. */
export type Trackable = ResponseLike | AsyncIterable<unknown> | Iterable<unknown>;

/** Wraps `source` in an object of the same kind, which advances a bar as it is read. */
export function track(origin: Origin, message: unknown, source: Trackable, options: ProgressOptions): Trackable {
  const wrapped: object = Object(source);
  if (isResponse(wrapped)) return trackResponse(origin, message, wrapped, options);
  if (!(Symbol.asyncIterator in wrapped || Symbol.iterator in wrapped)) {
    throw invalid('source', source, 'an iterable, an async iterable or a fetch Response');
  }
  const { length, size } = wrapped as { length?: unknown; size?: unknown };
  const countsBytes = options.unit === 'bytes';
  const total = options.total ?? (countsBytes ? undefined : quantity(length ?? size));
  const bar = startProgress(origin, message, { ...options, total });
  const sizeOf = countsBytes ? bytesIn : (): number => 1;
  return Symbol.asyncIterator in wrapped
    ? trackAsync(bar, wrapped as AsyncIterable<unknown>, sizeOf)
    : trackSync(bar, source as Iterable<unknown>, sizeOf);
}

function bytesIn(item: unknown): number {
  if (typeof item === 'string') return Buffer.byteLength(item);
  return ArrayBuffer.isView(item) ? item.byteLength : 1;
}
