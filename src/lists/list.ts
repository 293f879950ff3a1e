import type { Origin } from '../rows/origin';
import { onAbort } from '../runtime/abort';
import { cancelledBy } from '../work/abort-error';
import { callerContext, ownerOf, refusalAround, startTracking, stopTracking } from '../work/context';
import { Gate } from '../work/gate';
import { type Child, Scope } from '../work/scope';
import { ask, proceedsAfter, reasonIn } from './conditions';
import type { TaskListOptions } from './item-types';
import type { Job } from './jobs';
import { Undos } from './undos';
import { WaitingItems } from './waiting-items';

/** Runs jobs in order, a number at a time. It has no row of its own. */
export class TaskList implements Child {
  /** The list's result, once it has started. */
  gone: Promise<unknown[]> | undefined = undefined;
  readonly #origin: Origin;
  readonly #jobs: readonly Job[];
  readonly #options: TaskListOptions;
  readonly #waiting: WaitingItems;
  /** The scope of the task around the list. */
  readonly #outer = ownerOf(callerContext())?.scope;
  /** Holds the items that run. Each is also a child of the task around the list, which inherits what they leave running. */
  readonly #scope = new Scope(this.#outer);
  /** A list that keeps going after a failure has none. */
  readonly #gate: Gate | undefined;
  /** Is set if any item has an `undo`. */
  readonly #undos: Undos | undefined;
  readonly #results: unknown[];
  readonly #failures = new Map<number, unknown>();
  #next = 0;
  #leftOut = 0;
  /** Set once no further item may start. `error` is what the list rejects with. */
  #stopped: { readonly error: unknown; readonly bySignal: boolean } | undefined;

  constructor(origin: Origin, jobs: readonly Job[], options: TaskListOptions) {
    this.#origin = origin;
    this.#jobs = jobs;
    this.#options = options;
    this.#gate = options.keepGoing ? undefined : new Gate();
    this.#undos = jobs.some(({ undo }) => undo) ? new Undos(origin) : undefined;
    this.#results = jobs.map(() => undefined);
    this.#waiting = new WaitingItems(
      origin,
      jobs.filter(({ isListed }) => isListed).map(({ title }) => title),
    );
  }

  get busy(): boolean {
    return this.#scope.busy || this.#undos?.isPending === true;
  }

  /** Starts the first jobs before it returns. The result settles once none runs any more. */
  start(): Promise<unknown[]> {
    this.gone = this.#runAll();
    // A list that is refused comes from a function that nobody waits for, so its rejection must not be unhandled.
    if (refusalAround(callerContext())) this.gone.catch(() => {});
    return this.gone;
  }

  cancel(reason: unknown): void {
    // The function that started the list may never get to await it, which must not be an unhandled rejection.
    this.gone?.catch(() => {});
    this.#stop(reason, reason);
  }

  async #runAll(): Promise<unknown[]> {
    const { concurrency = 1, signal } = this.#options;
    this.#outer?.adopt(this);
    const stopWatching = signal && onAbort(signal, () => this.#stop(signal.reason, signal.reason, true));
    // Otherwise tracking would be switched off and on again between any two items.
    startTracking();
    // A lane runs one item after another. It stays in the caller's async context, so no item is nested under an earlier one.
    await Promise.all(
      Array.from({ length: Math.min(Math.floor(concurrency), this.#jobs.length) }, () => this.#runLane()),
    );
    this.#waiting.abandon();
    if (this.#stopped || this.#failures.size > 0) {
      // There may be no row that tells the summary, as when the list is aborted while it asks an item's `enabled`.
      if (!this.#waiting.pattern.owner) this.#origin.config.settings.output.ledger.noteCancellation();
      if (this.#undos) await this.#undos.run();
      for (const job of this.#jobs) job.close?.();
    }
    this.#undos?.close();
    stopTracking();
    stopWatching?.();
    this.#scope.releaseLists();
    this.#outer?.release(this);

    if (this.#stopped) throw this.#stopped.error;
    if (this.#failures.size === 0) return this.#results;
    const errors = [...this.#failures].sort(([a], [b]) => a - b).map(([, error]) => error);
    throw new AggregateError(errors, `${errors.length} of ${this.#jobs.length - this.#leftOut} tasks failed`);
  }

  async #runLane(): Promise<void> {
    while (this.#next < this.#jobs.length && !this.#stopped) {
      const opening = this.#gate?.opening;
      if (opening) {
        await this.#scope.untilAborted(() => opening).catch(() => {});
        continue;
      }
      const index = this.#next++;
      const job = this.#jobs[index] as Job;
      this.#waiting.advance(job.isListed ? 1 : 0);
      try {
        const enabled = ask(job.item, 'enabled', true);
        if (enabled instanceof Promise) await this.#runOnceEnabled(job, index, enabled);
        else if (enabled) await this.#runJob(job, index, ask(job.item, 'skip'));
        else this.#leftOut++;
      } catch (error) {
        this.#fail(index, error);
      }
    }
  }

  async #runOnceEnabled(job: Job, index: number, enabled: Promise<unknown>): Promise<void> {
    // `enabled` may itself have aborted the list's signal, and then no later abort would end the wait.
    if (this.#stopped) return;
    const [answer] = await this.#scope.untilAborted(() => Promise.allSettled([enabled]));
    if (this.#stopped) return;
    // If `enabled` has failed, the item gets a row after all, which fails with that error.
    if (answer.status === 'rejected') await this.#runJob(job, index, enabled);
    else if (answer.value) await this.#runJob(job, index, ask(job.item, 'skip'));
    else this.#leftOut++;
  }

  async #runJob(job: Job, index: number, skip: unknown): Promise<void> {
    if (skip && !(skip instanceof Promise)) {
      this.#waiting.skip(job.title, reasonIn(skip));
      return;
    }
    const run = job.createRun();
    this.#scope.adopt(run);
    // The caller's `skip` or `enabled` may itself have aborted the list's signal.
    if (this.#stopped) run.cancel(this.#stopped.error, this.#stopped.bySignal);
    try {
      const result = await run.start({
        // An answer that takes time is waited for under the item's row, where it can be seen and can time out.
        prepare: skip ? (task): Promise<boolean> => proceedsAfter(skip, task) : undefined,
        gate: this.#gate,
        hasUndos: this.#undos !== undefined,
        onFailure: (error) => this.#fail(index, error),
      });
      this.#results[index] = result;
      if (job.undo && run.hasSucceeded) this.#undos?.add(job.title, () => job.undo?.(result));
    } catch {
      // The rejection only repeats what `onFailure` was told.
    }
    this.#scope.release(run);
  }

  #fail(index: number, error: unknown): void {
    this.#scope.holdLists();
    if (this.#options.keepGoing) this.#failures.set(index, error);
    else this.#stop(error, cancelledBy(error));
  }

  /** Cancels the running items with `reason`, and starts no more. */
  #stop(error: unknown, reason: unknown, bySignal = false): void {
    if (this.#stopped) return;
    this.#stopped = { error, bySignal };
    this.#scope.holdLists();
    this.#scope.abort(reason, bySignal);
    // While items are still ending, those that wait are logged after them, so that the lines keep the list's order.
    if (!this.busy) this.#waiting.abandon();
  }
}
