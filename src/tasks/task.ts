import type { RawField } from '../model/fields';
import type { Meter } from '../model/meter';
import type { Outcome } from '../model/row';
import { ProgressBar } from '../progress/progress-bar';
import { type LogArguments, readArguments } from '../rows/arguments';
import type { RowControl } from '../rows/row-control';
import { detached } from '../runtime/detach';
import type { TaskContext } from '../work/context';
import type { Deferred } from './deferred';
import { addNote, record } from './notes';

/** One attempt of a task, as its function sees it. Once the attempt is over, its calls no longer change the row. */
export class Task extends ProgressBar {
  /** Aborts when the attempt fails or times out, or when the task or one around it is cancelled. */
  readonly signal: AbortSignal;
  /** Which attempt this is, from 1. */
  readonly attempt: number;
  /** @internal */
  readonly context: TaskContext;
  readonly #meter: Meter;
  readonly #deferred: Deferred;

  /** @internal */
  constructor(
    control: RowControl,
    meter: Meter,
    context: TaskContext,
    attempt: number,
    signal: AbortSignal,
    deferred: Deferred,
  ) {
    super(control, meter);
    this.signal = signal;
    this.attempt = attempt;
    this.context = context;
    this.skip = detached(this, 'skip');
    this.defer = detached(this, 'defer');
    this.#meter = meter;
    this.#deferred = deferred;
  }

  /** Whether the task has ended, or has moved on from this attempt. */
  override get finished(): boolean {
    return super.finished || this.#superseded;
  }

  /** Finishes the task as skipped. It does not leave the function: `return task.skip('nothing to do')`. */
  skip(...args: [reason?: unknown, fields?: unknown, ...more: unknown[]]): void {
    if (this.finished) return;
    const { message: reason, fields } = readArguments(args);
    if (reason !== undefined) this.control.row.reason = this.control.text(reason);
    this.control.end('skipped', () => this.control.addFields(fields));
  }

  /**
   * Runs `action` when this attempt has ended in any way, before a retry or the rollback. The last one given runs first.
   * It is awaited, and nothing cancels it. If it throws, an attempt that had succeeded fails.
   */
  defer(action: () => unknown): void {
    this.#deferred.add(action);
  }

  /** Adds to the trail, which is printed if the task fails. At debug level a note is also printed at once. */
  note(...args: LogArguments): this {
    const { message, fields } = readArguments(args);
    if (!this.#superseded) addNote(this.control, this.attempt, message, fields);
    return this;
  }

  /** @internal */
  protected override addFields(fields: readonly RawField[]): void {
    record(this.control, this.attempt, '', fields);
    super.addFields(fields);
  }

  /** @internal */
  protected override finish(outcome: Outcome, ...args: LogArguments): void {
    if (!this.#superseded) super.finish(outcome, ...args);
  }

  /** @internal A failed stream does not end a task's row, because the function may catch the error or be retried. */
  protected override streamFailed(): void {}

  /** Whether this attempt is over. Each attempt has its own meter, and the row has that of the current one. */
  get #superseded(): boolean {
    return this.control.row.meter !== this.#meter;
  }
}
