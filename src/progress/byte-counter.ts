import type { Transform } from 'node:stream';
import { builtin } from '../runtime/builtin';
import type { Undo } from '../runtime/timers';

/** Hears what happens to the bytes. */
export interface ByteWatcher {
  count(bytes: number): void;
  fail(error: unknown): void;
  /** Takes what to undo once it no longer cares. */
  atEnd(undo: Undo): void;
}

/** A pass-through stream that reports its bytes, and the failure of its pipeline. */
export function createByteCounter(watcher: ByteWatcher): Transform {
  const counter = new (builtin('stream').Transform)({
    transform(chunk: Buffer, _encoding, done) {
      watcher.count(chunk.length);
      done(null, chunk);
    },
    destroy(error, done) {
      if (error || !counter.readableEnded) watcher.fail(error ?? 'the stream was closed early');
      done(error);
    },
  });
  // A short stream has ended before its destination fails, and a pipeline does not tell those that have.
  const { pipe } = counter;
  counter.pipe = (destination, options) => {
    const { errorMonitor } = builtin('events');
    const report = (error: unknown): void => watcher.fail(error);
    destination.once(errorMonitor, report);
    watcher.atEnd(() => destination.off(errorMonitor, report));
    return pipe.call(counter, destination, options) as typeof destination;
  };
  return counter;
}
