import { formatTrail } from '../format/trail';
import { causesOf } from '../model/error-text';
import { type Field, mergeFields } from '../model/fields';
import { mergeTrails, TrailLog } from '../model/trail';
import { invalid, notNegative } from '../model/validate';
import { toText } from '../model/value';
import { meterFor } from '../progress/meter-options';
import { cancelToken, tokenOf } from '../progress/shared-progress';
import type { TaskOptions } from '../rows/options';
import type { Origin } from '../rows/origin';
import { RowControl } from '../rows/row-control';
import type { TaskContext } from '../rows/task-scope';
import { onAbort } from '../runtime/abort';
import { after } from '../runtime/timers';
import { Task } from './task';
import { type TaskTimeoutError, timeoutErrorFor } from './timeout-error';

/** What a task does. */
export type Work<T> = (task: Task) => T | PromiseLike<T>;

/** Failures of subtasks that a task remembers, so as not to give their reason again. */
const MAX_EXPLAINED = 1000;

/** Runs a task from its first attempt to its outcome. */
export class TaskRun<T> {
  /** Turns a timeout into the error that the attempt fails with. */
  timeoutError: (error: TaskTimeoutError) => unknown = (error) => error;
  readonly #control: RowControl;
  readonly #options: TaskOptions;
  readonly #outer: TaskContext | undefined;
  readonly #trail = new TrailLog();
  /** The logger's fields. Those that the task adds are part of its trail, and leave the row when it ends. */
  readonly #loggerFields: readonly Field[];
  readonly #explained = new Set<unknown>();
  /** Aborts the attempt, or the wait between two, that is under way. */
  #controller = new AbortController();
  #cancelled: { reason: unknown; byOuter: boolean } | undefined;
  #attempts = 0;

  /** Throws for a wrong option. */
  constructor(origin: Origin, message: unknown, options: TaskOptions) {
    for (const name of ['timeout', 'retries', 'retryDelay'] as const) notNegative(name, options[name]);
    this.#control = RowControl.running(origin, 'task', message, options);
    this.#options = options;
    this.#outer = origin.context;
    const { row } = this.#control;
    row.meter = meterFor(this.#control, options);
    row.collapse = options.collapse || undefined;
    this.#loggerFields = row.fields;
  }

  /** Shows the row and starts the first attempt before it returns. The result also waits for `cleanUp`. */
  start(work: Work<T>, cleanUp?: () => unknown): Promise<T> {
    if (typeof work !== 'function') throw invalid('task function', work, 'a function');
    const control = this.#control;
    const { row } = control;
    const { signal } = this.#options;
    let result: Promise<T> | undefined;
    control.origin.config.settings.tasks.trails.set(row, this.#trail);
    control.changed('text');
    control.atEnd(() => {
      row.fields = this.#loggerFields;
      if (row.outcome === 'error') row.detail = this.#trailLines();
    });
    if (signal) control.atEnd(onAbort(signal, () => this.#cancel(signal.reason, false)));
    control.followTask((reason) => {
      // The task around it rejects with this reason, and its function may never get to await this one.
      result?.catch(() => {});
      this.#cancel(reason, true);
    });
    result = cleanUp ? this.#run(work).finally(cleanUp) : this.#run(work);
    return result;
  }

  async #run(work: Work<T>): Promise<T> {
    const { row, origin } = this.#control;
    const { retries = 0, retryDelay = 0 } = this.#options;
    try {
      for (;;) {
        try {
          const value = await this.#attempt(work);
          this.#control.finish('success');
          return value;
        } catch (error) {
          if (!row.running || this.#attempts > retries) throw error;
          const fields = Object.fromEntries(origin.capture([['error', error]]));
          this.#trail.add({ task: row.message, attempt: this.#attempts, message: 'failed', fields });
          if (retryDelay > 0) await this.#wait(retryDelay);
        }
      }
    } catch (error) {
      this.#fail(error);
      throw error;
    } finally {
      origin.config.settings.tasks.leave(row);
    }
  }

  async #attempt(work: Work<T>): Promise<T> {
    if (this.#cancelled) throw this.#cancelled.reason;
    const control = this.#control;
    const { row, origin } = control;
    const { settings } = origin.config;
    const { timeout } = this.#options;
    const controller = new AbortController();
    const { signal } = controller;
    const meter = meterFor(control, this.#options);
    const task = new Task(control, meter, this.#trail, ++this.#attempts, signal);
    this.#controller = controller;
    if (this.#attempts > 1) {
      row.fields = mergeFields(this.#loggerFields, [['attempt', this.#attempts]]);
      row.detail = row.output = undefined;
      control.changed('text');
    }

    const explain = (error: unknown): void => this.#remember(error);
    const context: TaskContext = { row, outer: this.#outer, signal, paddings: new WeakMap(), explain };
    const expire = (ms: number): void => controller.abort(this.timeoutError(timeoutErrorFor(row, ms, settings)));
    const stopTimer = timeout && timeout < Infinity ? after(timeout, () => expire(timeout)) : undefined;
    try {
      // Settled by whichever comes first; a later result or rejection of the work then goes nowhere.
      return await new Promise<T>((resolve, reject) => {
        onAbort(signal, () => reject(signal.reason));
        Promise.resolve(settings.tasks.run(context, () => work(task))).then(resolve, reject);
      });
    } catch (error) {
      // With a copy in the row, whatever the failed attempt still does is not shown.
      row.meter = { ...meter };
      if (meter.shared) cancelToken(tokenOf(meter));
      throw error;
    } finally {
      stopTimer?.();
    }
  }

  #wait(ms: number): Promise<void> {
    this.#controller = new AbortController();
    return new Promise((resolve) => {
      const stop = after(ms, resolve);
      onAbort(this.#controller.signal, () => {
        stop();
        resolve();
      });
    });
  }

  #cancel(reason: unknown, byOuter: boolean): void {
    const control = this.#control;
    this.#cancelled = { reason, byOuter };
    // First, so that the rows inside end before this one.
    this.#controller.abort(reason);
    // The task around it gives its own reason, and an abort without a reason has one that says nothing.
    const telling = !byOuter && (reason as Error | undefined)?.name !== 'AbortError';
    if (telling) control.row.reason = control.text(reason);
    control.finish('cancelled');
  }

  #fail(error: unknown): void {
    const control = this.#control;
    const { row } = control;
    const { clean } = control.origin.config.settings;
    const isExplained = (cause: unknown): boolean => this.#explained.has(cause);
    this.#trail.attachTo(error, this.#controller.signal.aborted || causesOf(error).some(isExplained));
    if (!this.#cancelled?.byOuter) this.#outer?.explain(error);
    if (this.#cancelled) return;
    // Also if the function has finished the row itself and then thrown: that must not pass unseen.
    control.end('error', () => {
      row.detail = this.#trailLines();
      if (isExplained(error)) return;
      row.fields = mergeFields(row.fields, [['error', toText(error, clean, isExplained)]]);
      control.origin.addStack(row, error);
    });
  }

  #trailLines(): string[] | undefined {
    const lines = formatTrail(mergeTrails([this.#trail]), this.#attempts);
    return lines.length > 0 ? lines : undefined;
  }

  #remember(error: unknown): void {
    this.#explained.add(error);
    if (this.#explained.size > MAX_EXPLAINED) this.#explained.delete(this.#explained.values().next().value);
  }
}
