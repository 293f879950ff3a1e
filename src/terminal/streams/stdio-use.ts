import { guarded } from '../../runtime/faults';
import { shared } from '../../runtime/shared';
import type { Undo } from '../../runtime/timers';

interface Uses {
  readonly descriptors: Set<number>;
  readonly watchers: Set<() => void>;
}

const uses = (): Uses => shared('stdio-use', () => ({ descriptors: new Set(), watchers: new Set() }));

/** Records that stdout or stderr is about to be written to. The stream's `bytesWritten` misses direct writes and children. */
export function announceUse(descriptor: number): void {
  const { descriptors, watchers } = uses();
  if (descriptors.has(descriptor)) return;
  descriptors.add(descriptor);
  for (const watcher of watchers) guarded(watcher);
}

/** Whether a use of the descriptor has been announced. */
export function wasUsed(descriptor: number): boolean {
  return uses().descriptors.has(descriptor);
}

/** Calls `watcher` just before the first use of each descriptor, until the result is called. */
export function onFirstUse(watcher: () => void): Undo {
  uses().watchers.add(watcher);
  return () => uses().watchers.delete(watcher);
}
