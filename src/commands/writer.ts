import type { Writable } from 'node:stream';
import type { Origin } from '../rows/origin';
import { stillRunning } from '../rows/task-scope';
import { builtin } from '../runtime/builtin';
import { onExit } from '../runtime/exit';
import type { Undo } from '../runtime/timers';
import { Decoder } from './decoder';
import { OutputLines } from './output-lines';

/** Lines of somebody else's text, logged behind a gutter in the task that the caller is in now. */
export function outputLinesFor(origin: Origin): OutputLines {
  // A stream's callbacks run in whichever task happens to feed it.
  const { context } = origin;
  return new OutputLines(origin.config.settings, (line) => origin.logText('output', line, stillRunning(context)));
}

/** A stream that logs each line written to it. */
export function createWriter(origin: Origin): Writable {
  const decoder = new Decoder();
  const lines = outputLinesFor(origin);
  let stopOnExit: Undo | undefined;
  const flush = (): void => {
    stopOnExit?.();
    stopOnExit = undefined;
    lines.write(decoder.end());
    lines.end();
  };
  return new (builtin('stream').Writable)({
    write(chunk: Buffer, _encoding, done) {
      lines.write(decoder.write(chunk));
      // Nobody has to end the stream, and its last line should not be lost for that.
      stopOnExit?.();
      stopOnExit = chunk.at(-1) === 0x0a ? undefined : onExit(flush);
      done();
    },
    final(done) {
      flush();
      done();
    },
    destroy(error, done) {
      flush();
      done(error);
    },
  });
}
