import { entryOf, shared } from '../runtime/shared';
import type { RowView } from './row-view';

/**
 * Finds the overlapped tasks: those whose lines are mixed with other rows in the log, as when tasks run at the same
 * time. Indentation then no longer tells which task a line belongs to, so the line has to name it.
 */
export class OverlapDetector {
  /** The running tasks under each parent. */
  readonly #tasks = new Map<RowView | undefined, Set<RowView>>();

  /** Takes a new, changed or removed row. It overlaps every running task that has the same parent. */
  see(row: RowView): void {
    if (row.kind !== 'task' && this.#tasks.size === 0) return;
    const runs = row.kind === 'task' && row.running && row.shown;
    const tasks = runs ? entryOf(this.#tasks, row.parent, () => new Set()).add(row) : this.#tasks.get(row.parent);
    if (!runs) tasks?.delete(row);
    if (tasks?.size === 0) this.#tasks.delete(row.parent);
    if (!tasks || !row.shown) return;
    if (tasks.size > 1 && runs) markOverlapped(row);
    // Three or more tasks have marked each other already. Marking them again would take quadratic time.
    if (tasks.size <= 2) for (const task of tasks) if (task !== row) markOverlapped(task);
  }
}

/** Makes every further line inside `task` name it. */
export function markOverlapped(task: RowView): void {
  overlappedTasks().add(task);
}

/** Whether the lines inside `task` have to name it. */
export function isOverlapped(task: RowView): boolean {
  return overlappedTasks().has(task);
}

/** One set for the thread, because a row can pass from the dashboard to the live display, and on to the plain one. */
function overlappedTasks(): WeakSet<RowView> {
  return shared('overlapped', () => new WeakSet<RowView>());
}
