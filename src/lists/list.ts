import type { Queue } from '../model/queue';
import type { Row } from '../model/row';
import { toText } from '../model/value';
import type { Output } from '../render/output';
import type { Origin } from '../rows/origin';
import { RowControl } from '../rows/row-control';
import { onAbort } from '../runtime/abort';
import type { TaskRun } from '../tasks/task-run';
import { cancelledBy } from '../work/abort-error';
import { callerContext, ownerOf, startTracking, stopTracking, type TaskContext } from '../work/context';
import type { Child } from '../work/scope';
import { setUnfinished, type Unfinished } from '../work/unfinished';

/** One item of a list. */
export interface Job {
  readonly title: unknown;
  /** Its turn has come: it starts a task, or says why it does not. */
  begin():
    | { run: Pick<TaskRun<unknown>, 'cancel' | 'busy'>; result: Promise<unknown> }
    | { skipped: string | undefined };
}

/** How a list runs, once that is checked. */
export interface Schedule {
  readonly concurrency?: number | undefined;
  readonly keepGoing?: boolean | undefined;
  readonly signal?: AbortSignal | undefined;
}

/** Runs jobs in order, a number at a time, and shows those that wait. It has no row of its own. */
export class TaskList implements Child, Queue, Unfinished {
  /** The list's result, once it has started. */
  gone: Promise<unknown[]> | undefined = undefined;
  readonly parent: Row | undefined;
  readonly depth: number;
  readonly #origin: Origin;
  readonly #output: Output;
  readonly #jobs: readonly Job[];
  readonly #schedule: Schedule;
  readonly #context: TaskContext | undefined;
  readonly #padding: number;
  /** Where an item stands, and how. */
  readonly #pattern: Row;
  readonly #visible: boolean;
  readonly #running = new Set<Pick<TaskRun<unknown>, 'cancel' | 'busy'>>();
  readonly #results: unknown[] = [];
  readonly #failures = new Map<number, unknown>();
  #next = 0;
  #stopped: { reason: unknown; error: unknown } | undefined;

  constructor(origin: Origin, jobs: readonly Job[], schedule: Schedule) {
    this.#origin = origin;
    this.#output = origin.config.settings.output;
    this.#jobs = jobs;
    this.#schedule = schedule;
    this.#context = origin.context;
    this.#padding = origin.padding(this.#context);
    this.#pattern = origin.placeRow('task', this.#context?.row, this.#padding);
    this.#visible = origin.isVisible(this.#pattern);
    this.parent = this.#pattern.parent;
    this.depth = this.#pattern.depth;
  }

  get size(): number {
    return this.#jobs.length - this.#next;
  }

  /** The items that wait are reported after those that run, and before the task around the list. */
  get exitOrder(): number {
    return this.depth - 0.5;
  }

  get busy(): boolean {
    return [...this.#running].some((run) => run.busy);
  }

  /** Starts the first jobs before it returns. Settles once none runs any more. */
  run(): Promise<unknown[]> {
    this.gone = this.#runAll();
    return this.gone;
  }

  first(count: number): Row[] {
    const { clean } = this.#origin.config.settings;
    return this.#jobs.slice(this.#next, this.#next + count).map(({ title }) => {
      // The id puts it after all rows that have started.
      return { ...this.#pattern, id: Number.MAX_SAFE_INTEGER, waiting: true, message: toText(title, clean) };
    });
  }

  cancel(reason: unknown): void {
    // The task around it rejects with this reason, and its function may never get to await the list.
    this.gone?.catch(() => {});
    this.#stop(reason, false);
  }

  abandon(): void {
    const left = this.#jobs.slice(this.#next);
    if (left.length === 0) return;
    this.#advanceTo(this.#jobs.length);
    for (const job of left) this.#passOver(job, { waiting: true });
  }

  async #runAll(): Promise<unknown[]> {
    const { concurrency = 1, signal } = this.#schedule;
    const owner = ownerOf(callerContext());
    owner?.scope.adopt(this);
    const stopWatching = signal && onAbort(signal, () => this.#stop(signal.reason, true));
    // Or the tracking of tasks would be switched off and on again between any two.
    startTracking();
    // Each lane stays in the caller's context, whichever item it has run before.
    await Promise.all(Array.from({ length: Math.min(Math.floor(concurrency), this.size) }, () => this.#runLane()));
    this.abandon();
    stopTracking();
    stopWatching?.();
    owner?.scope.release(this);

    if (this.#stopped) throw this.#stopped.error;
    if (this.#failures.size === 0) return this.#results;
    const errors = [...this.#failures].sort(([a], [b]) => a - b).map(([, error]) => error);
    throw new AggregateError(errors, `${errors.length} of ${this.#jobs.length} tasks failed`);
  }

  async #runLane(): Promise<void> {
    while (this.size > 0 && !this.#stopped) {
      const index = this.#next;
      const job = this.#jobs[index] as Job;
      let begun: ReturnType<Job['begin']> | undefined;
      this.#results[index] = undefined;
      this.#advanceTo(index + 1);
      try {
        begun = job.begin();
        if ('skipped' in begun)
          this.#passOver(job, {
            reason: begun.skipped && toText(begun.skipped, this.#origin.config.settings.clean),
          });
        else {
          this.#running.add(begun.run);
          // Its own first lines may have stopped the list.
          this.#cancelIfStopped(begun.run);
          this.#results[index] = await begun.result;
        }
      } catch (error) {
        if (this.#schedule.keepGoing) this.#failures.set(index, error);
        else this.#stop(cancelledBy(error), false, error);
      } finally {
        if (begun && 'run' in begun) this.#running.delete(begun.run);
      }
    }
  }

  #cancelIfStopped(run: Pick<TaskRun<unknown>, 'cancel'>): void {
    if (this.#stopped) run.cancel(this.#stopped.reason, this.#schedule.signal?.aborted);
  }

  /** Unless the reason is its `own`, another row reports it. */
  #stop(reason: unknown, own: boolean, error: unknown = reason): void {
    if (this.#stopped) return;
    this.#stopped = { reason, error };
    for (const run of this.#running) run.cancel(reason, own);
    // Otherwise at the end, so that the lines keep the order of the list.
    if (!this.busy) this.abandon();
  }

  #advanceTo(next: number): void {
    this.#next = next;
    setUnfinished(this, this.size > 0);
    if (this.#visible) this.#output.wait(this);
  }

  #passOver({ title }: Job, why: Pick<Row, 'reason' | 'waiting'>): void {
    const row = Object.assign(this.#origin.placeRow('task', this.#context?.row, this.#padding), why);
    const control = new RowControl(this.#origin, row);
    control.end('skipped', () => control.setMessage(title));
  }
}
