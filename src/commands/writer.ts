import type { Writable } from 'node:stream';
import { findUnknownOptions } from '../rows/option-names';
import type { Origin } from '../rows/origin';
import { builtin } from '../runtime/builtin';
import { onExit } from '../runtime/exit';
import type { Undo } from '../runtime/timers';
import { taskAround } from '../work/context';
import { checkEncoding, Decoder } from './decoder';
import { ReadableLines } from './readable-lines';
import { RunnerCommands } from './runner-commands';
import { WholeLines } from './whole-lines';

/** How a writer reads what it is given. */
export interface WriterOptions {
  /** The encoding of bytes, as `TextDecoder` names it. Default: UTF-8, or UTF-16 where that is evident. */
  encoding?: string | undefined;
}

/** Takes somebody else's text, and logs its lines behind a gutter in the task that the caller is in now. */
export function outputLinesFor(origin: Origin): WholeLines {
  // A stream's callbacks run in whichever task happens to feed it.
  const { context } = origin;
  const { settings } = origin.config;
  const readable = new ReadableLines(settings);
  const indent = settings.style.writerIndent;
  const commands = new RunnerCommands(settings, false);
  return new WholeLines(settings.output.secrets, (block) => {
    const task = taskAround(context, settings.output);
    for (const line of readable.show(readable.split(commands.filter(block))))
      origin.logText('output', line, task?.row, origin.padding(task) + indent);
  });
}

/** A stream that logs each line written to it. */
export function createWriter(origin: Origin, options: WriterOptions): Writable {
  checkEncoding(options.encoding);
  findUnknownOptions(options, { encoding: 1 }, (warning) => origin.warnOnce(warning));
  const decoder = new Decoder(options.encoding);
  const lines = outputLinesFor(origin);
  let stopOnExit: Undo | undefined;
  const flush = (): void => {
    stopOnExit?.();
    stopOnExit = undefined;
    lines.write(decoder.end());
    lines.end();
  };
  return new (builtin('stream').Writable)({
    // `encoding` is for bytes, and a string is text already.
    decodeStrings: !options.encoding,
    write(chunk: Buffer | string, _encoding, done) {
      const text = typeof chunk === 'string' ? chunk : decoder.write(chunk);
      lines.write(text);
      // Nobody has to end the stream, and its last line should not be lost for that.
      stopOnExit?.();
      stopOnExit = text.endsWith('\n') && !lines.holdsText ? undefined : onExit(flush);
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
