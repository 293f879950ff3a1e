import { followsFrom } from '../model/error-text';

/** A task remembers this many failures of its subtasks. */
const MAX_REMEMBERED = 10_000;

/** The errors that a task's subtasks have failed with. It decides whether the task's own failure is a root cause. */
export class Causes {
  #printed: Set<unknown> | undefined;

  /** Records that a subtask has failed with `error`, and has printed it. */
  add(error: unknown): void {
    this.#printed ??= new Set();
    this.#printed.add(error);
    if (this.#printed.size > MAX_REMEMBERED) this.#printed.delete(this.#printed.values().next().value);
  }

  /** Whether a subtask has printed this very error, so that the task can leave it out. */
  isPrinted(error: unknown): boolean {
    return this.#printed?.has(error) === true;
  }

  /** Whether `error` only passes on failures of subtasks: it is one, wraps one, or aggregates nothing else. */
  isPassedOn(error: unknown): boolean {
    return followsFrom(error, (link) => this.isPrinted(link));
  }
}
