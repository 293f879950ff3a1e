import { finished, type Readable, type Writable } from 'node:stream';
import type { Undo } from '../runtime/timers';
import type { ExecOptions } from './options';

type Input = ExecOptions['input'];

/** Keeps an error of an input stream from crashing the process before the command starts. `feedInput` still finds it. */
export function guardInput(input: Input): void {
  streamIn(input)?.on('error', () => {});
}

/** Closes an input stream. Otherwise a file would stay open after a command that has not read all of it. */
export function closeInput(input: Input): void {
  const stream = streamIn(input);
  // The program may yet want its own stdin, or the other direction of a socket that has been read to its end.
  if (!stream || stream.readableEnded || ('fd' in stream && stream.fd === 0)) return;
  // Another reader, such as a second command, still needs the rest.
  if (stream.listenerCount('data') === 0) stream.destroy?.();
}

/** Writes `input` to a child until the result is called. `onError` is called if the stream fails or closes early. */
export function feedInput(input: Input, stdin: Writable | null, onError: (error: Error) => void): Undo {
  const stream = streamIn(input);
  // A program need not read all of its input.
  stdin?.on('error', () => {});
  if (!stream || !stdin) {
    if (input !== undefined) stdin?.end(input);
    return () => {};
  }
  stream.pipe(stdin);
  const stopWatching = finished(stream, { writable: false }, (error) => error && onError(error));
  return () => {
    stopWatching();
    stream.unpipe?.(stdin);
  };
}

function streamIn(input: Input): Readable | undefined {
  return typeof input === 'object' && !ArrayBuffer.isView(input) ? (input as Readable) : undefined;
}
