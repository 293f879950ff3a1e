import type { Transform } from 'node:stream';
import { builtin } from '../runtime/builtin';
import type { ProgressBar } from './progress-bar';

/** A pass-through stream that advances `bar` by its bytes, and calls `fail` if its pipeline fails. */
export function createByteCounter(bar: ProgressBar, fail: (error: unknown) => void): Transform {
  const counter = new (builtin('stream').Transform)({
    transform(chunk: Buffer, _encoding, done) {
      bar.advance(chunk.length);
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
    bar.control.atEnd(() => destination.off(errorMonitor, fail));
    return pipe.call(counter, destination, options) as typeof destination;
  };
  return counter;
}
