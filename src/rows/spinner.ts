import { type AnimationName, prepareAnimation } from '../format/animation';
import { type Fields, type RawField, readFields } from '../model/fields';
import { CUSTOM, nameOfOwn } from '../model/objects';
import { elapsedOf, type Outcome, setPaused } from '../model/row';
import type { Animation } from '../model/style';
import { detached } from '../runtime/detach';
import { now } from '../runtime/timers';
import type { LogArguments } from './arguments';
import type { RowControl } from './row-control';

/** A row that animates until it is finished. Once it is, every call does nothing. */
export class Spinner {
  /** @internal */
  readonly control: RowControl;

  /** @internal */
  constructor(control: RowControl) {
    this.control = control;
    this.success = detached(this, 'success');
    this.error = detached(this, 'error');
    this.fail = detached(this, 'fail');
    this.warning = detached(this, 'warning');
    this.replace = detached(this, 'replace');
    this.stop = detached(this, 'stop');
  }

  /** Whether it has ended. */
  get finished(): boolean {
    return !this.control.row.running;
  }

  /** Milliseconds that it has run, pauses left out. */
  get elapsed(): number {
    return elapsedOf(this.control.row, now());
  }

  /** Finishes as a success. It takes the arguments of `log.success`. Without a message, the current one stays. */
  success(...args: LogArguments): void {
    this.finish('success', ...args);
  }

  /** Finishes as an error. */
  error(...args: LogArguments): void {
    this.finish('error', ...args);
  }

  /** The same as `error`. */
  fail(...args: LogArguments): void {
    this.finish('error', ...args);
  }

  /** Finishes as a warning. */
  warning(...args: LogArguments): void {
    this.finish('warning', ...args);
  }

  /** Finishes as an ordinary info line. */
  replace(message: string, ...more: unknown[]): void {
    this.finish('info', message, ...more);
  }

  /** Finishes and removes the row. */
  stop(): void {
    this.finish('stopped');
  }

  /** Stops it at the end of a `using` block. */
  [Symbol.dispose](): void {
    this.stop();
  }

  /** Changes the message. */
  updateMessage(message: string): this {
    return this.change(() => this.control.setMessage(message));
  }

  /** Adds a field, or gives it a new value. */
  withField(key: string, value: unknown): this {
    return this.change(() => this.addFields([[key, value]]));
  }

  /** Adds fields, or gives them new values. */
  withFields(fields: Fields): this {
    return this.change(() => this.addFields(readFields(fields)));
  }

  /** Changes the frames. */
  setAnimation(animation: AnimationName | Animation): this {
    const { row, origin } = this.control;
    const { unicode, clean } = origin.config.settings;
    const prepared = prepareAnimation(animation, unicode, clean);
    return this.change(() => {
      row.animation = prepared;
    });
  }

  /** Freezes the row and its clock. Changes show on `resume()`. */
  pause(): this {
    const { row } = this.control;
    if (this.finished || row.frozen) return this;
    setPaused(row, true, now());
    this.control.publish('text');
    return this;
  }

  /** Lets the row and its clock go on. */
  resume(): this {
    return this.control.row.frozen ? this.change(() => setPaused(this.control.row, false, now())) : this;
  }

  /** @internal */
  [CUSTOM](): string {
    return nameOfOwn(this);
  }

  /** @internal */
  protected finish(outcome: Outcome, ...args: LogArguments): void {
    this.control.finish(outcome, ...args);
  }

  /** @internal */
  protected addFields(fields: readonly RawField[]): void {
    this.control.addFields(fields);
  }

  /** @internal */
  protected change(edit: () => void): this {
    if (this.finished) return this;
    edit();
    this.control.changed('text');
    return this;
  }
}
