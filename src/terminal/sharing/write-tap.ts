import { patch } from '../../runtime/patch';
import type { Undo } from '../../runtime/timers';
import type { NodeStream } from '../streams/stream';

/** Sees a chunk before the stream does. It calls `write` to let the chunk through, or keeps it to write it later. */
export type WriteListener = (chunk: string | Buffer, write: () => void) => void;

/** Wraps `stream.write` until the result is called. The caller's arguments, result and errors pass through unchanged. */
export function tapWrites(stream: NodeStream, listener: WriteListener): Undo {
  return patch(stream, 'write', (proceed, args) => {
    const chunk = chunkOf(args);
    if (chunk === undefined) return proceed();
    let result: { value: unknown } | undefined;
    listener(chunk, () => {
      result = { value: proceed() };
    });
    if (result) return result.value;
    // The listener has kept the chunk, and the caller may be waiting for its callback.
    const callback = args.at(-1);
    if (typeof callback === 'function') process.nextTick(callback);
    return true;
  });
}

/** The chunk in the arguments of `stream.write`; `undefined` if it is empty, or one that `write` will refuse. */
function chunkOf([chunk, encoding]: unknown[]): string | Buffer | undefined {
  if (ArrayBuffer.isView(chunk)) {
    return chunk.byteLength > 0 ? Buffer.from(chunk.buffer, chunk.byteOffset, chunk.byteLength) : undefined;
  }
  if (typeof chunk !== 'string' || chunk === '') return undefined;
  return typeof encoding === 'string' && Buffer.isEncoding(encoding) ? Buffer.from(chunk, encoding) : chunk;
}
