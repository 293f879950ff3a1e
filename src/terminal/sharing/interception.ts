import { guarded } from '../../runtime/faults';
import { patch } from '../../runtime/patch';
import type { Undo } from '../../runtime/timers';
import { announceUse, beforeFirstUse } from '../streams/stdio-use';
import { type NodeStream, stdioDescriptor } from '../streams/stream';
import { watchChildren } from './children';
import { chunkOf } from './foreign-text';
import { watchNativeConsole } from './native-console';
import type { Neighbours } from './neighbours';

/** What to do about others who use the terminal. */
export interface Host {
  /** Whether the write under way is the host's own, or one that it is making room for already. */
  isWriting(): boolean;
  /** Makes room for `chunk` and calls `write`, or keeps the chunk to write it later. */
  admit(chunk: string | Buffer, write: () => void): void;
  /** Somebody else has the terminal: step aside until the result is called. */
  hold(): Undo;
  /** A child reads the terminal: leave the input alone until the result is called. */
  lendInput(): Undo | undefined;
  /** This thread is about to block: draw what is waiting. */
  flush(): void;
  /** Somebody who cannot be seen may be about to write: this is the last moment at which rows can be taken down. */
  expectNeighbour(): void;
}

/** Reports writes to the streams of one terminal, and children that inherit it, until the result is called. */
export function intercept(streams: readonly NodeStream[], pipe: Neighbours['pipe'], host: Host): Undo {
  const undos = streams.map((stream) => watchWrites(stream, host));
  const descriptors = streams.flatMap((stream) => stdioDescriptor(stream) ?? []);
  if (descriptors.length > 0) {
    const stopWatchingChildren = watchChildren((gets, blocks) => {
      if (pipe && gets(pipe.descriptor)) announceUse(pipe.descriptor);
      if (descriptors.some(gets)) return host.hold();
      if (blocks) guarded(() => host.flush());
      return gets(0) ? host.lendInput() : undefined;
    });
    undos.push(stopWatchingChildren, ...watchNativeConsole(descriptors, host));
  }
  if (pipe)
    undos.push(
      beforeFirstUse(() => host.expectNeighbour()),
      ...watchPipe(pipe),
    );
  return () => {
    for (const undo of undos) undo();
  };
}

function watchWrites(stream: NodeStream, host: Host): Undo {
  return patch(stream, 'write', (proceed, args) => {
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
  });
}

function watchPipe({ stream, descriptor }: NonNullable<Neighbours['pipe']>): Undo[] {
  const announced = <T>(write: () => T): T => {
    announceUse(descriptor);
    return write();
  };
  return [
    patch(stream, 'write', (proceed, args) => (chunkOf(args) === undefined ? proceed() : announced(proceed))),
    ...watchNativeConsole([descriptor], {
      admit: (_text, write) => announced(write),
      hold: () => announced(() => () => {}),
    }),
  ];
}
