import type { Writable } from 'node:stream';
import { ReadableLines } from '../render/commands/readable-lines';
import { findUnknownOptions } from '../rows/option-names';
import type { Origin } from '../rows/origin';
import { builtin } from '../runtime/builtin';
import { onExit } from '../runtime/exit';
import type { Undo } from '../runtime/timers';
import { taskAround } from '../work/context';
import { checkEncoding, Decoder } from './decoder';
import { RunnerCommands } from './runner-commands';
import { WholeLines } from './whole-lines';

/** How a writer reads what it is given. */
export interface WriterOptions {
  /** The encoding of bytes, as `TextDecoder` names it. Default: UTF-8, or UTF-16 where that is evident. */
  encoding?: string | undefined;
}

/** Returns a sink for another program's text, which logs each line behind a gutter in the caller's current task. */
export function outputLinesFor(origin: Origin): WholeLines {
  // The task is looked up now, because a stream's callbacks run in the context of whoever writes to it.
  const { context } = origin;
  const { settings } = origin.config;
  const readable = new ReadableLines(settings.clean);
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
      // The caller may never end the stream, so an unfinished last line is flushed at exit.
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
