import type { Row } from './row';
import type { RowView } from './row-view';

/** The items of a task list whose turn has not come. They have no rows yet, so a long list costs no more to show than a short one. */
export interface WaitingList {
  /** A row without a message, in the items' task and at their padding. */
  readonly pattern: Row;
  /** How many wait. */
  readonly size: number;
  /** The titles of the first `count` of them. */
  titles(count: number): string[];
}

/** A `WaitingList` as a display gets it. */
export interface Queue {
  /** The task that the items are shown under. */
  readonly parent: RowView | undefined;
  readonly depth: number;
  /** How many wait. */
  readonly size: number;
  /** The first `count` of them, as temporary rows for the next frame. */
  first(count: number): RowView[];
}
