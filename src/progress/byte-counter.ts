import type { Transform } from 'node:stream';
import { builtin } from '../runtime/builtin';
import type { ProgressBar } from './progress-bar';

/** A pass-through stream that reports its bytes, and the failure of its pipeline. */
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
  // A short stream has ended before its destination fails, and a pipeline does not tell those that have.
  const { pipe } = counter;
  counter.pipe = (destination, options) => {
    const { errorMonitor } = builtin('events');
    destination.once(errorMonitor, fail);
    bar.control.atEnd(() => destination.off(errorMonitor, fail));
    return pipe.call(counter, destination, options) as typeof destination;
  };
  return counter;
}
