import { patch } from '../../runtime/patch';
import type { Undo } from '../../runtime/timers';
import { type NodeStream, stdioDescriptor } from '../streams/stream';
import { type ChildWatcher, watchChildren } from './children';
import { chunkOf } from './foreign-text';
import { watchNativeConsole } from './native-console';

/** What to do about others who use the terminal. */
export interface Host extends ChildWatcher {
  /** Whether the write under way is the host's own, or one that it is making room for already. */
  isWriting(): boolean;
  /** Makes room for `chunk` and calls `write`, or keeps the chunk to write it later. */
  admit(chunk: string | Buffer, write: () => void): void;
}

/** Reports writes to the streams of one terminal, and children that inherit it, until the result is called. */
export function intercept(streams: readonly NodeStream[], host: Host): Undo {
  const undos = streams.map((stream) =>
    patch(stream, 'write', (proceed, args) => {
      const chunk = host.isWriting() ? undefined : chunkOf(args);
      if (chunk === undefined) return proceed();
      let result: { value: unknown } | undefined;
      host.admit(chunk, () => {
        result = { value: proceed() };
      });
      if (result) return result.value;
      const callback = args.at(-1);
      if (typeof callback === 'function') process.nextTick(callback);
      return true;
    }),
  );
  const descriptors = streams.flatMap((stream) => stdioDescriptor(stream) ?? []);
  if (descriptors.length > 0)
    undos.push(watchChildren(descriptors, host), ...watchNativeConsole(descriptors, host));
  return () => {
    for (const undo of undos) undo();
  };
}
