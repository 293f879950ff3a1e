import { guarded } from '../runtime/faults';
import { shared } from '../runtime/shared';

/** How many `batch()` calls are under way, and the repaints that run when the outermost one ends. */
export interface Batch {
  depth: number;
  readonly repaints: Set<() => void>;
}

/** The batch state. There is one for the thread, because one batch may change rows on several terminals. */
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
