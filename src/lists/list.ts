import type { Origin } from '../rows/origin';
import { onAbort } from '../runtime/abort';
import type { Task } from '../tasks/task';
import { FunctionRun, type TaskRun } from '../tasks/task-run';
import { cancelledBy } from '../work/abort-error';
import { callerContext, ownerOf, refusalAround, startTracking, stopTracking } from '../work/context';
import { Gate } from '../work/gate';
import { type Child, Scope } from '../work/scope';
import type { ItemConditions, TaskItem, TaskListOptions } from './item-types';
import { Undos } from './undos';
import { WaitingItems } from './waiting-items';

/** An item of a list, once it has been checked. */
export interface Job {
  readonly title: unknown;
  readonly item: ItemConditions & Pick<TaskItem, 'undo'>;
  /** Whether it has a row while it waits. This is decided once, though the item's `enabled` may change later. */
  readonly isListed: boolean;
  createRun(): TaskRun<unknown>;
  /** Closes what the item was given to read. A list that fails calls this, because the item may never have run. */
  close?(): void;
}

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
    this.#undos = jobs.some(({ item }) => typeof item.undo === 'function') ? new Undos(origin) : undefined;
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
      // No row need say so: the list may have been aborted while it asked whether its last item is enabled.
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
    const run = this.#createRun(job);
    // An answer that takes time is waited for under the item's row, where it can be seen and can time out.
    const prepare = async (task: Task): Promise<boolean> => {
      const answer = await skip;
      if (answer) task.skip(reasonIn(answer));
      return !answer;
    };
    this.#scope.adopt(run);
    // The caller's `skip` or `enabled` may itself have aborted the list's signal.
    if (this.#stopped) run.cancel(this.#stopped.error, this.#stopped.bySignal);
    const onFailure = (error: unknown): void => this.#fail(index, error);
    const keep = (result: unknown): void => {
      this.#results[index] = result;
      if (typeof job.item.undo === 'function' && run.hasSucceeded)
        this.#undos?.add(job.title, () => job.item.undo?.(result));
    };
    const hooks = {
      prepare: skip ? prepare : undefined,
      gate: this.#gate,
      hasUndos: this.#undos !== undefined,
      onFailure,
    };
    // The rejection only repeats what `onFailure` was told.
    await run.start(hooks).then(keep, () => {});
    this.#scope.release(run);
  }

  /** An item that might have been skipped, or was changed after the start, can still have a wrong option. Its row says so. */
  #createRun(job: Job): TaskRun<unknown> {
    try {
      return job.createRun();
    } catch (error) {
      return new FunctionRun(this.#origin, job.title, {}, {}, () => Promise.reject(error));
    }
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

/** The value of a condition, or what its function returns. An error or any thenable comes as a promise. */
function ask(item: ItemConditions, name: keyof ItemConditions, byDefault?: boolean): unknown {
  const condition = item[name] ?? byDefault;
  let answer: unknown;
  try {
    answer = typeof condition === 'function' ? condition.call(item) : condition;
  } catch (error) {
    answer = Promise.reject(error);
  }
  if (typeof answer !== 'object' || answer === null) return answer;
  const promise = Promise.resolve(answer);
  // An item that is cancelled first never awaits it.
  promise.catch(() => {});
  return promise;
}

function reasonIn(skip: unknown): string | undefined {
  return typeof skip === 'string' ? skip : undefined;
}
