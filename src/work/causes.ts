import { followsFrom } from '../model/error-text';
import { shared } from '../runtime/shared';

/** A task remembers this many thrown values that are not objects. Those cannot be held weakly. */
const MAX_PRIMITIVES = 10_000;

/**
 * The errors that a task's subtasks have failed with. It decides whether the task's own failure is a root cause.
 * A subtask that was cancelled is no cause, so the task that fails with its abort reason has to give that reason.
 */
export class Causes {
  /** Each maps an error to whether the subtask has printed it. An `ExecError` can hold megabytes, so it is held weakly. */
  #objects: WeakMap<object, boolean> | undefined;
  #primitives: Map<unknown, boolean> | undefined;

  /** Records that a subtask has failed with `error`. */
  add(error: unknown, isPrinted: boolean): void {
    if (isObject(error)) {
      this.#objects ??= new WeakMap();
      this.#objects.set(error, isPrinted);
      return;
    }
    this.#primitives ??= new Map();
    this.#primitives.set(error, isPrinted);
    if (this.#primitives.size > MAX_PRIMITIVES) this.#primitives.delete(this.#primitives.keys().next().value);
  }

  /** Whether a subtask has printed this very error, so that the task can leave it out. */
  isPrinted(error: unknown): boolean {
    return this.#lookUp(error) === true;
  }

  /** Whether `error` only passes on failures of subtasks: it is one, wraps one, or aggregates nothing else. */
  isPassedOn(error: unknown): boolean {
    return followsFrom(error, (link) => this.#lookUp(link) !== undefined);
  }

  #lookUp(error: unknown): boolean | undefined {
    return isObject(error) ? this.#objects?.get(error) : this.#primitives?.get(error);
  }
}

/** Records that some task has failed with `error`, for code that catches it outside all tasks. */
export function markReported(error: unknown): void {
  if (isObject(error)) reported().add(error);
}

/** Whether `error` only repeats what failed tasks have reported, as in `main().catch(log.fatal)`. */
export function isReported(error: unknown): boolean {
  return followsFrom(error, (link) => reported().has(link as object));
}

function reported(): WeakSet<object> {
  return shared('reported', () => new WeakSet());
}

function isObject(value: unknown): value is object {
  return Object(value) === value;
}
