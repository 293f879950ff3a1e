import { after, afterPromises, type Undo } from '../runtime/timers';
import type { Gate } from './gate';

/** How long a task that has failed waits for the clean-up inside it. */
const CLEAN_UP_MS = 30_000;

/** Something that was started inside a task: a spinner, a subtask, a list or a process. */
export interface Child {
  /**
   * Ends the child. One that has `gone` may only begin to end. `bySignal` says that the reason comes from the
   * caller's signal, so that no other row gives it.
   */
  cancel(reason: unknown, bySignal?: boolean): void;
  /** Settles once the child has ended. A child that ends at once, such as a spinner, lacks this property. */
  readonly gone?: Promise<unknown> | undefined;
  /** Whether any of that work is still under way. A subtask that `cancel` has ended on the spot is not busy. */
  readonly busy?: boolean;
}

/** One node in the thread's tree of work: the signal of a task's attempt, and the children to cancel and wait for. */
export class Scope {
  /** Whether the task has settled, and so takes no more children. */
  closed = false;
  /** Set after an interrupt and before a rollback. Tasks that the function starts later are cancelled with this reason. */
  refusal: { readonly reason: unknown } | undefined;
  /** The gate of the list that the task is an item of, unless that list keeps going after a failure. */
  gate: Gate | undefined;
  /** Whether `abort` has cancelled children that take time to end, and `drain` has yet to see them gone. */
  needsDrain = false;
  readonly #parent: Scope | undefined;
  readonly #children = new Set<Child>();
  #controller: AbortController | undefined;
  /** From `holdLists` until `releaseLists`: what releases each gate. */
  #holds: Undo[] | undefined;

  constructor(parent?: Scope) {
    this.#parent = parent;
  }

  /** Aborts at the next `abort()`. After that there is a new signal, for the next attempt. */
  get signal(): AbortSignal {
    this.#controller ??= new AbortController();
    return this.#controller.signal;
  }

  /** Whether any child is still under way. */
  get busy(): boolean {
    return [...this.#children].some((child) => child.busy);
  }

  /** Whether it has a child that takes time to end. */
  get hasSlowChildren(): boolean {
    return this.#slowChildren().length > 0;
  }

  /** Adds a child. If this scope is closed, the nearest open one around it gets the child. */
  adopt(child: Child): void {
    if (this.closed) this.#parent?.adopt(child);
    else this.#children.add(child);
  }

  /** Removes a child that has ended, from this scope or from the one that has inherited it. */
  release(child: Child): void {
    if (this.closed) this.#parent?.release(child);
    else this.#children.delete(child);
  }

  /** Cancels the present children, and aborts the signal. */
  abort(reason: unknown, bySignal = false): void {
    const controller = this.#controller;
    this.#controller = undefined;
    this.needsDrain ||= this.hasSlowChildren;
    // The children come first: a spinner that also watches the signal would otherwise fail, and repeat the reason.
    for (const child of [...this.#children]) child.cancel(reason, bySignal);
    controller?.abort(reason);
  }

  /** Keeps the lists around this scope from starting items, because a failure here may become theirs. */
  holdLists(): void {
    if (this.#holds) return;
    this.#holds = [];
    for (let scope: Scope | undefined = this; scope; scope = scope.#parent) {
      if (scope.gate && !scope.closed) this.#holds.push(scope.gate.hold(scope));
    }
  }

  /** Lets those lists go on, once a rejection has had time to reach the next task, which then holds them itself. */
  releaseLists(): void {
    if (!this.#holds) return;
    for (const release of this.#holds) afterPromises().then(release);
    this.#holds = undefined;
  }

  /** Settles as `work` does, or rejects at the next `abort()`. What `work` does after that is ignored. */
  untilAborted<T>(work: () => T | PromiseLike<T>): Promise<T> {
    return new Promise((resolve, reject) => {
      const waiter: Child = { cancel: (reason) => settle(reject, reason) };
      const settle = <Value>(finish: (value: Value) => void, value: Value): void => {
        this.release(waiter);
        finish(value);
      };
      this.adopt(waiter);
      try {
        Promise.resolve(work()).then((value) => settle(resolve, value), waiter.cancel);
      } catch (error) {
        waiter.cancel(error);
      }
    });
  }

  /**
   * Resolves once the cancelled children are gone. Work that starts meanwhile is most likely their clean-up, in a
   * `finally`. It may run and is waited for too, but is cancelled with `reason` if it outlasts the limit.
   */
  async drain(reason: unknown): Promise<void> {
    const isInTime = await this.awaitCleanUp();
    const overdue = isInTime ? undefined : this.#allGone();
    // A clean-up that was in time may still have left a spinner running.
    this.abort(reason);
    if (overdue) await overdue;
    this.needsDrain = false;
  }

  /** Resolves with `true` once the children that take time are gone, also any that start meanwhile, or with `false` at the limit. */
  async awaitCleanUp(): Promise<boolean> {
    let stopTimer: Undo | undefined;
    const limit = new Promise<false>((resolve) => {
      stopTimer = after(CLEAN_UP_MS, () => resolve(false));
    });
    do {
      if (!(await Promise.race([this.#allGone(), limit]))) return false;
      // Only now does the function get to its `finally`, or to the next step in it.
      await afterPromises();
    } while (this.hasSlowChildren);
    stopTimer?.();
    return true;
  }

  /** Marks the task as settled. The task around it inherits the children that still run. */
  close(): void {
    this.releaseLists();
    this.closed = true;
    this.gate?.forget(this);
    for (const child of this.#children) this.#parent?.adopt(child);
    this.#children.clear();
  }

  #slowChildren(): Child[] {
    return [...this.#children].filter((child) => 'gone' in child);
  }

  #allGone(): Promise<unknown> {
    return Promise.allSettled(this.#slowChildren().map((child) => child.gone));
  }
}
