import type { Row } from './row';

/** The items of a task list whose turn has not come. They have no rows yet, so a long list costs no more to show than a short one. */
export interface Queue {
  /** The task that they are shown under. */
  readonly parent: Row | undefined;
  readonly depth: number;
  /** How many wait. */
  readonly size: number;
  /** The first `count` of them, as temporary rows for the next frame. */
  first(count: number): Row[];
}
