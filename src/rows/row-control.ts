import { prepareAnimation } from '../format/animation';
import { oneLine } from '../format/sanitize';
import { checkTemplate } from '../format/template';
import { errorsAmong, replaceErrors } from '../model/error-fields';
import { isError } from '../model/error-text';
import { mergeFields, NO_FIELDS, type RawField } from '../model/fields';
import type { Meter } from '../model/meter';
import { type Change, depthOf, endRow, type Outcome, type Row, type RowKind } from '../model/row';
import { checkColor } from '../model/theme';
import { invalid, notNegative } from '../model/validate';
import { toText } from '../model/value';
import { onAbort } from '../runtime/abort';
import { now, type Undo } from '../runtime/timers';
import { callerContext, ownerOf } from '../work/context';
import type { Child, Scope } from '../work/scope';
import { setUnfinished, type Unfinished } from '../work/unfinished';
import { type LogArguments, readArguments } from './arguments';
import type { Settings } from './config';
import { findUnknownOptions, type OptionNames } from './option-names';
import type { Origin } from './origin';
import type { SpinnerOptions } from './spinner-options';

/** Changes and publishes one row. It holds what spinners, bars, tasks and handles have in common. */
export class RowControl implements Child, Unfinished {
  readonly row: Row;
  #origin: Origin;
  /** The logger's settings when `origin` was last read. */
  #settings: Settings;
  /** The scope of the task that cancels the row while it runs. */
  #scope: Scope | undefined;
  #wasRunning = false;
  readonly #atEnd: Undo[] = [];

  /** A running row with these options, not yet published. Throws for a wrong option. */
  static running(
    origin: Origin,
    kind: RowKind,
    message: unknown,
    options: SpinnerOptions,
    names: OptionNames,
  ): RowControl {
    const { unicode, clean } = origin.config.settings;
    const { color, template, signal } = options;
    const delay = notNegative('delay', options.delay);
    if (template !== undefined) checkTemplate(template);
    checkSignal(signal);
    findUnknownOptions(options, names, (warning) => origin.warnOnce(warning));
    const row = origin.filledRow(kind, 'info', message);
    if (row.owner?.transient) row.transient = true;
    row.running = true;
    row.startedAt = now();
    row.animation = prepareAnimation(options.animation ?? 'dots', unicode, clean);
    if (color !== undefined) row.color = color && checkColor(color);
    if (template !== undefined) row.template = oneLine(clean(template));
    if (delay) row.delayEnd = row.startedAt + delay;
    return new RowControl(origin, row);
  }

  constructor(origin: Origin, row: Row) {
    this.#origin = origin;
    this.#settings = origin.config.settings;
    this.row = row;
  }

  /** Its logger's origin. If the logger moves to another output, the row stays and finishes where it began. */
  get origin(): Origin {
    const { settings } = this.#origin.config;
    if (settings.output === this.#settings.output) this.#settings = settings;
    else this.#origin = this.#origin.withFixedSettings(this.#settings);
    return this.#origin;
  }

  /** At an exit, deeper rows are ended first. */
  get exitOrder(): number {
    return depthOf(this.row);
  }

  /** Lets the task that the caller is inside cancel the row whenever it runs. */
  joinTask(): this {
    this.#scope = ownerOf(callerContext())?.scope;
    return this;
  }

  /** Shows a running row, which then ends as an error if `signal` aborts, and is cancelled with its task. */
  start(signal: AbortSignal | undefined): this {
    this.joinTask().changed('text');
    if (signal) this.atEnd(onAbort(signal, () => this.fail(signal.reason)));
    return this;
  }

  /** Ends a running row because the process exits. */
  abandon(exitCode: number): void {
    const { row } = this;
    if (!row.running) return;
    // Only the innermost rows count as causes, because they show where the work was.
    if (row.owner?.running) row.owner.explained = true;
    this.#endRow('unfinished');
    if (exitCode) row.level = 'error';
    this.#trackRunning();
    this.origin.publish(row, 'exit');
  }

  /** Ends a running row because the task around it has failed. That task's row shows the reason. */
  cancel(): void {
    if (!this.row.running) return;
    this.row.explained = true;
    this.finish('cancelled');
  }

  /** Calls `undo` when the row ends, or at once if it has. */
  atEnd(undo: Undo): void {
    if (this.row.running) this.#atEnd.push(undo);
    else undo();
  }

  /** Returns a function that calls, ahead of the row's end, whatever has been given to `atEnd` from now on. */
  markEndActions(): Undo {
    const { length } = this.#atEnd;
    return () => {
      for (const action of this.#atEnd.splice(length)) action();
    };
  }

  /** Any value as cleaned text. */
  text(value: unknown): string {
    return toText(value, this.origin.config.settings.clean);
  }

  /** Any value as cleaned text on one line. */
  word(value: unknown): string {
    return oneLine(this.text(value));
  }

  /** Sets the message, unless there is none. */
  setMessage(message: unknown): void {
    if (message === undefined) return;
    this.row.message = this.origin.prefixText(this.text(message));
    this.setError(undefined, message);
  }

  /** Takes the message and the fields from the arguments of an outcome. Without a message, the current one stays. */
  say(args: LogArguments): void {
    const { message, fields } = readArguments(args);
    this.setMessage(message);
    if (fields.length > 0) this.addFields(fields);
  }

  /** Adds fields, or gives them new values. */
  addFields(fields: readonly RawField[]): void {
    this.row.fields = mergeFields(this.row.fields, this.origin.capture(fields));
    this.row.errors = replaceErrors(
      this.row.errors,
      fields.map(([key]) => key),
      errorsAmong(fields),
    );
  }

  /** Records whether `value`, which the field `key` or the message stands for, is an error. */
  setError(key: string | undefined, value: unknown): void {
    this.row.errors = replaceErrors(this.row.errors, [key], isError(value) ? [[key, value]] : NO_FIELDS);
  }

  /** Gives the row another meter, which the next frame shows. */
  setMeter(meter: Meter | undefined): void {
    this.row.meter = meter;
    this.#refresh();
  }

  /** Publishes a change. That of a paused row shows only in snapshots until it resumes. */
  changed(change: Change): void {
    if (this.row.frozen) this.#refresh();
    else this.publish(change);
  }

  /** Publishes a change, even if the row is paused. */
  publish(change: Change): void {
    this.#trackRunning();
    this.origin.publish(this.row, change);
  }

  /** Ends the row, once. An exit handler that runs after ours may still say how an unfinished row really ended. */
  finish(outcome: Outcome, ...args: LogArguments): void {
    if (this.row.running || this.row.outcome === 'unfinished') this.end(outcome, () => this.say(args));
  }

  /** Ends a running row as an error, with the reason as a field. */
  fail(error: unknown): void {
    if (this.row.running) this.end('error', () => this.addFields([['error', error]]));
  }

  /** Ends the row, even if it has ended before. `amend` can change it before it is published. */
  end(outcome: Outcome, amend?: () => void): void {
    this.#endRow(outcome);
    amend?.();
    this.publish('outcome');
  }

  #refresh(): void {
    const { settings } = this.origin.config;
    settings.output.refresh(this.row, settings);
  }

  #endRow(outcome: Outcome): void {
    endRow(this.row, outcome, now());
    for (const action of this.#atEnd.splice(0)) action();
  }

  /** A row belongs to its task, and is reported at an exit, only while it runs. A handle can start and stop many times. */
  #trackRunning(): void {
    const { running } = this.row;
    if (running === this.#wasRunning) return;
    this.#wasRunning = running;
    setUnfinished(this, running);
    if (running) this.#scope?.adopt(this);
    else this.#scope?.release(this);
  }
}

/** Throws unless `signal` is an `AbortSignal` or missing. */
export function checkSignal(signal: AbortSignal | undefined): void {
  if (signal && typeof signal.addEventListener !== 'function') throw invalid('signal', signal, 'an AbortSignal');
}
