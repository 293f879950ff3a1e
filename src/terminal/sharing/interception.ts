import { guarded } from '../../runtime/faults';
import type { Undo } from '../../runtime/timers';
import { announceUse, onFirstUse } from '../streams/stdio-use';
import { stdioDescriptor } from '../streams/stream';
import { watchChildren } from './children';
import { watchNativeConsole } from './native-console';
import type { Pipe } from './neighbours';
import type { TerminalWriter, WriteWatcher } from './terminal-writer';
import { tapWrites, type WriteListener } from './write-tap';

/** Is told when others are about to use the terminal. */
export interface TerminalWatcher extends WriteWatcher {
  /** Other code is about to print text that we cannot see. The result is called when it is done. */
  hold(): Undo;
  /** A child that writes to the terminal is about to start. The result is called when it has ended. */
  beforeChildWrites(): Undo;
  /** A child that only reads the terminal is about to start. The result is called when it has ended. */
  beforeChildReads(): Undo | undefined;
  /** This thread is about to wait for a child, so no timer will run. */
  beforeBlocking(): void;
  /** The pipe is about to get its first text, which its reader may print. After that the cursor could be anywhere. */
  beforePipeUse(): void;
}

/** Tells `watcher` of other code's writes to a terminal, and of children that inherit it, until the result is called. */
export function intercept(writer: TerminalWriter, pipe: Pipe | undefined, watcher: TerminalWatcher): Undo[] {
  writer.watch(watcher);
  const undos = [() => writer.watch(undefined)];
  const descriptors = writer.streams.flatMap((stream) => stdioDescriptor(stream) ?? []);
  if (descriptors.length > 0) {
    const childHooks = watchChildren((inherits, blocks) => {
      if (pipe && inherits(pipe.descriptor)) announceUse(pipe.descriptor);
      if (descriptors.some(inherits)) return watcher.beforeChildWrites();
      if (blocks) guarded(() => watcher.beforeBlocking());
      return inherits(0) ? watcher.beforeChildReads() : undefined;
    });
    undos.push(...childHooks, ...watchNativeConsole(descriptors, writer.onWrite, () => watcher.hold()));
  }
  if (pipe) {
    const onWrite: WriteListener = (_chunk, write) => {
      announceUse(pipe.descriptor);
      write();
    };
    undos.push(
      onFirstUse(() => watcher.beforePipeUse()),
      tapWrites(pipe.stream, onWrite),
      ...watchNativeConsole([pipe.descriptor], onWrite, () => void announceUse(pipe.descriptor)),
    );
  }
  return undos;
}
