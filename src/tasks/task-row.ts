import { setRetriableAttempt } from '../model/attempt';
import { type Field, mergeFields } from '../model/fields';
import type { Meter } from '../model/meter';
import type { Row } from '../model/row';
import { TrailLog } from '../model/trail';
import { toText } from '../model/value';
import { meterFor } from '../progress/meter-options';
import type { OptionNames } from '../rows/option-names';
import type { Origin } from '../rows/origin';
import { RowControl } from '../rows/row-control';
import type { Undo } from '../runtime/timers';
import { isAbortError } from '../work/abort-error';
import type { Causes } from '../work/causes';
import { interruptIn } from '../work/interrupt';
import { addNote } from './notes';
import type { TaskOptions } from './options';
import { briefly } from './timeout';

/** What is shown of a task. `TaskRun` decides what happens, and tells this class. */
export class TaskRow {
  readonly control: RowControl;
  readonly trail = new TrailLog();
  readonly #options: TaskOptions;
  /** The fields that stay on the final line. Those that the task's function adds are part of the trail. */
  readonly #ownFields: readonly Field[];
  readonly #ownErrors: Row['errors'];
  #retryFields: readonly Field[] = [];
  /** Ends what an attempt has tied to the row, such as a shared count. Otherwise the row would hold every attempt. */
  #cleanUpAttempt: Undo | undefined;

  /** Makes the row under the caller's task, without showing it yet. Throws for a wrong option. */
  constructor(origin: Origin, message: unknown, options: TaskOptions, names: OptionNames) {
    this.control = RowControl.running(origin, 'task', message, options, names);
    const { row } = this.control;
    row.meter = meterFor(this.control, options);
    row.collapse = options.collapse || undefined;
    if (options.transient) row.transient = true;
    if (options.grouped) row.grouped = true;
    else row.joinsGroup = true;
    row.trail = this.trail;
    row.printsTrail = true;
    this.#options = options;
    this.#ownFields = row.fields;
    this.#ownErrors = row.errors;
    this.#announceAttempt(1);
    this.control.atEnd(() => this.#complete());
  }

  /** Counts a new attempt, and returns the meter that it counts its progress on. */
  beginAttempt(): Meter {
    this.#cleanUpAttempt ??= this.control.markEndActions();
    return (++this.trail.attempt === 1 && this.control.row.meter) || meterFor(this.control, this.#options);
  }

  /** Gives the row a copy of the meter, so that nothing which the failed attempt still does is shown. */
  detachAttempt(): void {
    const { row } = this.control;
    this.#cleanUpAttempt?.();
    this.control.setMeter(row.meter && { ...row.meter });
  }

  /** Shows that an attempt has failed, and that another will follow. */
  showRetry(error: unknown): void {
    const { control } = this;
    const { attempt } = this.trail;
    this.#retryFields = [
      ['attempt', attempt + 1],
      ['lastError', briefly(control.text(error), control.origin.config.settings.style)],
    ];
    this.#setFields(this.#retryFields);
    this.#announceAttempt(attempt + 1);
    addNote(control, attempt, 'failed', [['error', error]], `attempt ${attempt} failed`);
  }

  /** Ends the row as cancelled. It gives the reason only if that came `bySignal`: otherwise another row gives it. */
  showCancelled(reason: unknown, bySignal: boolean): void {
    const { control } = this;
    const { row } = control;
    if (row.outcome === 'cancelled') return;
    // `abort()` without an argument makes an AbortError, whose message adds nothing.
    if (bySignal) row.reason = isAbortError(reason) ? interruptIn(reason)?.signal : control.text(reason);
    row.explained = !bySignal || undefined;
    control.end('cancelled');
  }

  /**
   * Ends the row as failed, even if the task's function has finished it in another way. After `task.fail()` the log
   * has its failure line already, so only the summary is told of the error.
   */
  showFailure(error: unknown, causes: Causes): void {
    const { row, origin } = this.control;
    const { clean, output, style } = origin.config.settings;
    const describe = (): void => {
      if (causes.isPassedOn(error)) row.explained = true;
      if (causes.isPrinted(error)) return;
      row.fields = mergeFields(row.fields, [['error', toText(error, clean, (cause) => causes.isPrinted(cause))]]);
      this.control.setError('error', error);
    };
    if (row.outcome !== 'error') this.control.end('error', describe);
    else {
      describe();
      output.ledger.note(row, style);
    }
  }

  #announceAttempt(attempt: number): void {
    setRetriableAttempt(this.control.row, attempt <= (this.#options.retries ?? 0) ? attempt : undefined);
  }

  /** Sets the final fields. A row that an exit leaves unfinished keeps its fields, which show how far it got. */
  #complete(): void {
    const { row } = this.control;
    if (row.outcome === 'unfinished') return;
    // After a failure the trail tells of each attempt, so the row leaves out `attempt` and `lastError`.
    this.#setFields(row.outcome === 'error' || row.outcome === 'cancelled' ? [] : this.#retryFields);
  }

  /** The fields are captured again, because a secret may have become known since the first time. */
  #setFields(more: readonly Field[]): void {
    this.control.row.fields = this.control.origin.capture(mergeFields(this.#ownFields, more));
    this.control.row.errors = this.#ownErrors;
  }
}
