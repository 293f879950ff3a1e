import { guarded } from '../../runtime/faults';
import type { Undo } from '../../runtime/timers';
import { announceUse, beforeFirstUse } from '../streams/stdio-use';
import { stdioDescriptor } from '../streams/stream';
import { watchChildren } from './children';
import { watchNativeConsole } from './native-console';
import type { Pipe } from './neighbours';
import type { TerminalWriter, WriteWatcher } from './terminal-writer';
import { tapWrites, type WriteListener } from './write-tap';

/** Is told when others are about to use the terminal. */
export interface TerminalWatcher extends WriteWatcher {
  /** Somebody is about to print text that we cannot see. The result is called when they are done. */
  hold(): Undo;
  /** A child that writes to the terminal is about to start. The result is called when it has ended. */
  lendTerminal(): Undo;
  /** A child that only reads the terminal is about to start. The result is called when it has ended. */
  lendInput(): Undo | undefined;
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
      if (descriptors.some(inherits)) return watcher.lendTerminal();
      if (blocks) guarded(() => watcher.beforeBlocking());
      return inherits(0) ? watcher.lendInput() : undefined;
    });
    undos.push(...childHooks, ...watchNativeConsole(descriptors, writer.onWrite, () => watcher.hold()));
  }
  if (pipe) {
    const onWrite: WriteListener = (_chunk, write) => {
      announceUse(pipe.descriptor);
      write();
    };
    undos.push(
      beforeFirstUse(() => watcher.beforePipeUse()),
      tapWrites(pipe.stream, onWrite),
      ...watchNativeConsole([pipe.descriptor], onWrite, () => void announceUse(pipe.descriptor)),
    );
  }
  return undos;
}
