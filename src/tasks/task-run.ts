import { type Field, mergeFields } from '../model/fields';
import { type Member, Nursery } from '../model/nursery';
import type { Row } from '../model/row';
import { type TaskContext, unsettled } from '../model/task-scope';
import { TrailLog } from '../model/trail';
import { invalid, notNegative } from '../model/validate';
import { meterFor } from '../progress/meter-options';
import { cancelToken, tokenOf } from '../progress/shared-progress';
import type { Output } from '../render/output';
import { type OptionNames, TASK_OPTIONS } from '../rows/option-names';
import type { TaskOptions } from '../rows/options';
import type { Origin } from '../rows/origin';
import { RowControl } from '../rows/row-control';
import { onAbort } from '../runtime/abort';
import { callSite } from '../runtime/call-site';
import { after, nextTurn, type Undo } from '../runtime/timers';
import { Explained, trailLinesOf } from './failure';
import { addNote } from './notes';
import { type Parentage, parentageOf } from './parent';
import { Task } from './task';
import { briefly, timeoutErrorFor } from './timeout';

/** What a task does. */
export type Work<T> = (task: Task) => T | PromiseLike<T>;

/** Throws for a wrong option among those that only a task has. */
export function checkTaskOptions(options: TaskOptions): void {
  for (const name of ['timeout', 'retries', 'retryDelay'] as const) notNegative(name, options[name]);
  const { retryIf } = options;
  if (retryIf !== undefined && typeof retryIf !== 'function') throw invalid('retryIf', retryIf, 'a function');
}

/** Runs `work` as a task. Throws at once for a wrong option. */
export function runTask<T>(origin: Origin, message: unknown, work: Work<T>, options: TaskOptions): Promise<T> {
  return new TaskRun<T>(origin, message, options, TASK_OPTIONS).start(work);
}

/** Runs a task from its first attempt to its outcome. It owns what is started inside it. */
export class TaskRun<T> implements Member {
  protected readonly control: RowControl;
  readonly #options: TaskOptions;
  readonly #output: Output;
  readonly #parentage: Parentage;
  readonly #inside = new Nursery();
  readonly #trail = new TrailLog();
  readonly #explained = new Explained();
  #locate: ReturnType<typeof callSite> | undefined;
  /** The fields that stay on its final line. Those that the task adds are part of its trail. */
  #ownFields: readonly Field[];
  #retryFields: readonly Field[] = [];
  #result: Promise<T> | undefined;
  /** Fails the attempt, or ends the wait between two, that is under way. */
  #interrupt: ((reason: unknown) => void) | undefined;
  /** Not `decisive` if it came after the attempt had ended by itself: then it only forbids another. */
  #cancellation: { reason: unknown; own: boolean; decisive: boolean } | undefined;
  /** Whether the last attempt was ended from outside its function. */
  #interrupted = false;

  /** Throws for a wrong option. */
  constructor(origin: Origin, message: unknown, options: TaskOptions, names: OptionNames) {
    checkTaskOptions(options);
    const { output } = origin.config.settings;
    const create = (): RowControl => RowControl.running(origin, 'task', message, options, names);
    this.#options = options;
    this.#output = output;
    this.#parentage = parentageOf(options.parent, output);
    this.control = options.parent === undefined ? create() : output.tasks.run(this.#parentage.around, create);
    const { row } = this.control;
    row.meter = meterFor(this.control, options);
    row.collapse = options.collapse || undefined;
    if (options.transient) row.transient = true;
    if (options.grouped || row.parent?.grouped) row.grouped = true;
    row.trail = this.#trail;
    this.#ownFields = row.fields;
  }

  /** Whether it runs, or has left anything running. */
  get underWay(): boolean {
    return this.control.row.running || this.#inside.busy;
  }

  /** Shows the row and starts the first attempt before it returns. */
  start(work: Work<T>): Promise<T> {
    if (typeof work !== 'function') throw invalid('task function', work, 'a function');
    const { signal, parent, timeout } = this.#options;
    if (timeout) this.#locate = callSite(this.start);
    this.control.changed('text');
    this.control.atEnd(() => this.conclude(this.control.row));
    const leave = this.#parentage.owner?.nursery.adopt(this);
    const stopWatching = signal && onAbort(signal, () => this.cancel(signal.reason, true));
    if (parent?.signal.aborted) this.cancel(parent.signal.reason);
    this.#result = this.#run(work, () => {
      stopWatching?.();
      leave?.();
    });
    return this.#result;
  }

  /** Cancels it. Unless the reason is its `own`, a task around it reports that. */
  cancel(reason: unknown, own = false): void {
    if (this.#cancellation) return;
    const decisive = this.#interrupt !== undefined || this.#trail.attempt === 0;
    this.#cancellation = { reason, own, decisive };
    // The task around it rejects with this reason, and its function may never get to await this one.
    if (!own) this.#result?.catch(() => {});
    if (this.#interrupt) this.#interrupt(reason);
    else this.#inside.cancel(reason);
    // A command takes time to die, and the rows inside end before this one.
    if (decisive && !this.#inside.busy) this.#endCancelled();
  }

  /** Completes the row, which has just ended in any way. */
  protected conclude(row: Row): void {
    if (row.outcome === 'unfinished') return;
    const own = this.#output.secrets.any ? this.control.origin.capture(this.#ownFields) : this.#ownFields;
    // After a failure the trail tells of each attempt.
    row.fields = row.outcome === 'error' || row.outcome === 'cancelled' ? own : mergeFields(own, this.#retryFields);
    if (row.outcome === 'error') row.detail = this.failureLines();
  }

  /** The lines under the row of a failure. */
  protected failureLines(): string[] | undefined {
    return trailLinesOf(this.control.row);
  }

  /** The error that an attempt fails with, once all that it started is gone. */
  protected failureOf(thrown: unknown): unknown {
    return thrown;
  }

  /** Takes note that an attempt has failed, and that another will follow. */
  protected willRetry(error: unknown): void {
    const { row } = this.control;
    const { attempt } = this.#trail;
    this.#retryFields = [
      ['attempt', attempt + 1],
      ['lastError', briefly(this.control.text(error), row)],
    ];
    row.fields = mergeFields(this.#ownFields, this.#retryFields);
    row.detail = undefined;
    addNote(this.control, attempt, 'failed', [['error', error]], `attempt ${attempt} failed`);
  }

  async #run(work: Work<T>, atLast: Undo): Promise<T> {
    this.#output.tasks.enter();
    try {
      for (;;) {
        try {
          const value = await this.#attempt(work);
          this.control.finish('success');
          return value;
        } catch (thrown) {
          if (this.#inside.occupied) await this.#inside.drain(thrown);
          const error = this.#cancellation?.decisive ? thrown : this.failureOf(thrown);
          if (!this.#mayRetry || !(await this.#wantsRetry(error)) || !this.#mayRetry) throw error;
          this.willRetry(error);
          await this.#pause();
        }
      }
    } catch (error) {
      this.#fail(error);
      throw error;
    } finally {
      this.#inside.close(unsettled(this.#parentage.owner)?.nursery);
      this.#output.tasks.leave();
      atLast();
    }
  }

  get #mayRetry(): boolean {
    return this.control.row.running && !this.#cancellation && this.#trail.attempt <= (this.#options.retries ?? 0);
  }

  async #wantsRetry(error: unknown): Promise<unknown> {
    const { retryIf } = this.#options;
    try {
      return !retryIf || (await retryIf(error, this.#trail.attempt));
    } catch (own) {
      // The failure that it was asked about still matters more.
      addNote(this.control, this.#trail.attempt, 'retryIf threw', [['error', own]]);
      return false;
    }
  }

  /** Settled by whichever comes first: the work, the timeout or a cancellation. What comes later goes nowhere. */
  #attempt(work: Work<T>): Promise<T> {
    if (this.#cancellation) {
      this.#cancellation.decisive = true;
      return Promise.reject(this.#cancellation.reason);
    }
    const { control } = this;
    const { row } = control;
    const { timeout } = this.#options;
    const controller = new AbortController();
    const meter = (this.#trail.attempt === 0 && row.meter) || meterFor(control, this.#options);
    const context: TaskContext = {
      row,
      outer: this.#parentage.around,
      nursery: this.#inside,
      explain: this.#explained.add,
    };
    const task = new Task(control, meter, context, ++this.#trail.attempt, controller.signal);

    return new Promise<T>((resolve, reject) => {
      const decide = (): boolean => {
        if (this.#interrupt !== interrupt) return false;
        this.#interrupt = undefined;
        stopTimer?.();
        return true;
      };
      const fail = (reason: unknown, interrupted: boolean): void => {
        if (!decide()) return;
        this.#interrupted = interrupted;
        // With a copy in the row, whatever the failed attempt still does is not shown.
        row.meter = { ...meter };
        if (meter.shared) cancelToken(tokenOf(meter));
        // The rows first: one that also watches the signal would repeat the reason.
        this.#inside.cancel(reason);
        controller.abort(reason);
        reject(reason);
      };
      const interrupt = (reason: unknown): void => fail(reason, true);
      const expire = (ms: number): void => interrupt(this.#locate?.(timeoutErrorFor(row, ms, this.#output)));
      const stopTimer = timeout && timeout < Infinity ? after(timeout, () => expire(timeout)) : undefined;
      this.#interrupt = interrupt;
      try {
        Promise.resolve(this.#output.tasks.run(context, () => work(task))).then(
          (value) => decide() && resolve(value),
          (error: unknown) => fail(error, false),
        );
      } catch (error) {
        fail(error, false);
      }
    });
  }

  /** Even without a delay the event loop turns, or work that throws at once would starve every timer. */
  async #pause(): Promise<void> {
    const { retryDelay } = this.#options;
    let stopTimer: Undo | undefined;
    await new Promise<unknown>((resolve) => {
      this.#interrupt = (reason) => {
        this.#inside.cancel(reason);
        resolve(undefined);
      };
      if (this.#cancellation) resolve(undefined);
      else if (retryDelay) stopTimer = after(retryDelay, () => resolve(undefined));
      else nextTurn().then(resolve);
    });
    stopTimer?.();
    this.#interrupt = undefined;
  }

  #endCancelled(): void {
    const { control } = this;
    const { row } = control;
    if (!this.#cancellation || row.outcome === 'cancelled') return;
    const { reason, own } = this.#cancellation;
    // An abort without a reason has one that says nothing.
    row.reason = own && (reason as Error | undefined)?.name !== 'AbortError' ? control.text(reason) : undefined;
    row.explained = !own || undefined;
    control.end('cancelled');
  }

  /** Also if the function has finished the row itself: that the task then failed must not pass unseen. */
  #fail(error: unknown): void {
    const { control } = this;
    const cancelled = this.#cancellation?.decisive ? this.#cancellation : undefined;
    this.#trail.attachTo(error, cancelled !== undefined || this.#interrupted || this.#explained.covers(error));
    if (cancelled?.own !== false) this.#parentage.owner?.explain(error);
    if (cancelled) this.#endCancelled();
    else {
      control.end('error', () => {
        control.row.detail ??= this.failureLines();
        this.#explained.describe(control, error);
      });
    }
  }
}
