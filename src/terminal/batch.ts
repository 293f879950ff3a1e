import { guarded } from '../runtime/faults';
import { shared } from '../runtime/shared';

/** The batch under way, if `depth` is above 0, and the repaints that wait for its end. */
export interface Batch {
  depth: number;
  readonly repaints: Set<() => void>;
}

/** The one batch of this thread: its handles may belong to any terminal. */
export function currentBatch(): Batch {
  return shared('batch', () => ({ depth: 0, repaints: new Set() }));
}

/** Runs `changes`, and repaints each terminal once for all of them. */
export function batch(changes: () => void): void {
  const state = currentBatch();
  state.depth++;
  try {
    changes();
  } finally {
    if (--state.depth === 0) {
      const repaints = [...state.repaints];
      state.repaints.clear();
      repaints.forEach(guarded);
    }
  }
}
