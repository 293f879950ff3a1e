import { builtin } from '../../runtime/builtin';
import { unpatched } from '../../runtime/patch';
import type { NodeStream } from './stream';

/** Writes what it can of `text` at once, and returns what the stream still has to write. */
export type DirectWriter = (text: string) => string | Buffer;

/**
 * Makes stdout or stderr blocking, since `process.exit()` drops what a slow pipe has not taken yet, and returns a
 * way past the stream to its descriptor. That is faster, and after a signal has cut a write short, the stream
 * would hold all later ones back until the event loop turns. A stream that somebody has patched is not passed by.
 */
export function openDirectly(stream: NodeStream, descriptor: number): DirectWriter | undefined {
  stream._handle?.setBlocking?.(true);
  const isFile = stream.constructor.name === 'SyncWriteStream';
  // A Windows console wants UTF-16, which only the stream gives it.
  if (!isFile && (!stream._handle?.setBlocking || process.platform === 'win32')) return undefined;
  const { writeSync } = builtin('fs');
  const { write } = builtin('stream').Writable.prototype;

  return (text) => {
    if (unpatched(stream.write) !== write || stream.writableLength !== 0 || stream.writableCorked) return text;
    let rest: string | Buffer = text;
    try {
      const written = writeSync(descriptor, text);
      if (isFile || written === Buffer.byteLength(text)) return '';
      rest = Buffer.from(text).subarray(written);
      while (rest.length > 0) rest = rest.subarray(writeSync(descriptor, rest));
    } catch (error) {
      // Another process on the same pipe can make it non-blocking again.
      if ((error as NodeJS.ErrnoException).code !== 'EAGAIN') throw error;
    }
    return rest;
  };
}
