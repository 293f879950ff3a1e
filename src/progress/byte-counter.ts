import type { Transform } from 'node:stream';
import type { RowControl } from '../rows/row-control';
import { builtin } from '../runtime/builtin';

/** A pass-through stream that calls `count` with the size of each chunk, and `fail` if its pipeline fails. */
export function createByteCounter(
  control: RowControl,
  count: (bytes: number) => void,
  fail: (error: unknown) => void,
): Transform {
  const counter = new (builtin('stream').Transform)({
    transform(chunk: Buffer, _encoding, done) {
      count(chunk.length);
      done(null, chunk);
    },
    destroy(error, done) {
      if (error || !counter.readableEnded) fail(error ?? 'the stream was closed early');
      done(error);
    },
  });
  // A pipeline does not pass an error to streams that have ended, and a short stream can end before its destination
  // fails. So the destination is watched too.
  const { pipe } = counter;
  counter.pipe = (destination, options) => {
    const { errorMonitor } = builtin('events');
    destination.once(errorMonitor, fail);
    control.atEnd(() => destination.off(errorMonitor, fail));
    return pipe.call(counter, destination, options) as typeof destination;
  };
  return counter;
}
