import { clampBarWidth } from '../model/choices';
import { withErrorFields } from '../model/error-fields';
import { type Fields, NO_FIELDS, readFields } from '../model/fields';
import { type Level, parseLevel } from '../model/level';
import { createMeter, type Meter } from '../model/meter';
import { CUSTOM, nameOfOwn } from '../model/objects';
import { type Change, OUTCOME_LEVELS, setHandleMeter, verdictOf } from '../model/row';
import { type ColorName, checkColor } from '../model/theme';
import { notNegative, quantity, toNumber } from '../model/validate';
import type { LogArguments } from '../rows/arguments';
import { checkSignal, type RowControl } from '../rows/row-control';
import { onAbort } from '../runtime/abort';
import { detached } from '../runtime/detach';
import { onExit } from '../runtime/exit';
import { every, now, type Undo } from '../runtime/timers';

const PULSE_MS = 500;

/** Everything that a handle shows, apart from its bar. */
export interface HandleState {
  /** Its level. */
  level: Level;
  /** Present if it is shown as a success, which is at info level. */
  success?: true;
  /** Its message. */
  message: string;
  /** The colour of its bullet, if that is not the level's. */
  color: ColorName | undefined;
  /** Its bullet, if that is not the level's. */
  bullet: string | undefined;
  /** Its fields. */
  fields: Record<string, unknown>;
}

/** A line that can be rewritten in place, any number of times. */
export class BulletHandle {
  readonly #control: RowControl;
  #removed = false;
  #barWidth: number | undefined;
  #endPulse: ((redraw: boolean) => void) | undefined;

  /** @internal */
  constructor(control: RowControl) {
    this.#control = control.joinTask();
    this.success = detached(this, 'success');
    this.error = detached(this, 'error');
    this.warning = detached(this, 'warning');
    control.changed('outcome');
  }

  /** @internal */
  [CUSTOM](): string {
    return nameOfOwn(this);
  }

  /** Changes the level and the message, and removes the bar. */
  update(level: Level, message: string): this {
    parseLevel(level ?? 'info');
    this.#setMeter(undefined);
    return this.setState({ level, message });
  }

  /** Changes the message. */
  updateMessage(message: string): this {
    return this.setState({ message });
  }

  /** Changes the level. */
  updateLevel(level: Level): this {
    return this.setState({ level });
  }

  /** Gives the bullet a colour of its own, until the next outcome. */
  updateColor(color: ColorName): this {
    return this.setState({ color });
  }

  /** Gives it a bullet of its own, until the next outcome. */
  updateBullet(bullet: string): this {
    return this.setState({ bullet });
  }

  /** Shows it as a success, and removes the bar. Without a message, the current one stays. */
  success(...args: LogArguments): this {
    return this.#conclude('success', args);
  }

  /** Shows it as an error, and removes the bar. */
  error(...args: LogArguments): this {
    return this.#conclude('error', args);
  }

  /** Shows it as a warning, and removes the bar. */
  warning(...args: LogArguments): this {
    return this.#conclude('warning', args);
  }

  /** Removes the line, unless it has scrolled off the screen. Later updates show nothing. */
  remove(): void {
    if (this.#removed) return;
    this.#endPulse?.(false);
    this.#setMeter(undefined);
    this.#control.row.outcome = 'stopped';
    this.#control.changed('text');
    this.#removed = true;
  }

  /** Adds a field, or gives it a new value. */
  withField(key: string, value: unknown): this {
    this.#control.addFields([[key, value]]);
    return this.#changed('text');
  }

  /** Adds fields, or gives them new values. */
  withFields(fields: Fields): this {
    this.#control.addFields(readFields(fields));
    return this.#changed('text');
  }

  /** A copy of its state. */
  getState(): HandleState {
    const { level, outcome, message, color, bullet, fields, errors } = this.#control.row;
    const { clean, level: shownLevel, output } = this.#control.origin.config.settings;
    const shown =
      shownLevel === 'debug' && output.screen.timed ? withErrorFields(fields, errors, clean, true) : fields;
    return {
      level,
      ...(outcome === 'success' && { success: true }),
      // `setState` adds the logger's prefix again.
      message: message.slice(this.#control.origin.prefixText('').length),
      color: color || undefined,
      bullet,
      fields: structuredClone(Object.fromEntries(shown)),
    };
  }

  /** Replaces the parts of its state that are given. */
  setState(state: { [Part in keyof HandleState]?: HandleState[Part] | undefined }): this {
    const control = this.#control;
    const { row } = control;
    const before = verdictOf(row);
    const level = state.level === undefined ? undefined : parseLevel(state.level);
    if ('color' in state) row.color = state.color === undefined ? undefined : checkColor(state.color);
    if ('bullet' in state) row.bullet = state.bullet === undefined ? undefined : control.word(state.bullet);
    if (level || state.success) {
      row.level = level ?? 'info';
      row.outcome = state.success && row.level === 'info' ? 'success' : undefined;
    }
    if (state.fields !== undefined) {
      row.fields = row.errors = NO_FIELDS;
      control.addFields(readFields(state.fields));
    }
    if (state.message !== undefined) this.#endPulse?.(false);
    control.setMessage(state.message);
    return this.#changed(verdictOf(row) === before ? 'text' : 'outcome');
  }

  /** Shows a bar and a percentage. A total that is not a finite number above 0 shows as 0%. */
  progress(current: number, total: number): this {
    const { row } = this.#control;
    const meter = createMeter(
      current === Infinity ? Number.MAX_VALUE : (quantity(toNumber(current)) ?? 0),
      quantity(toNumber(total)) || undefined,
    );
    meter.width = this.#barWidth;
    const wasRunning = row.running;
    this.#setMeter(meter);
    return this.#changed(row.running === wasRunning ? 'progress' : 'figures');
  }

  /** Sets the width of its bar. It is clamped to between 5 and 100. */
  setProgressBarWidth(width: number): this {
    const { meter } = this.#control.row;
    this.#barWidth = clampBarWidth(width);
    if (!meter) return this;
    meter.width = this.#barWidth;
    return this.#changed('text');
  }

  /** Swaps the message with `otherMessage` every 500 ms, then restores it. A new message or an outcome ends this. */
  pulse(durationMs: number, otherMessage: string, options: { signal?: AbortSignal | undefined } = {}): this {
    const { row } = this.#control;
    const duration = notNegative('duration', durationMs) ?? 0;
    checkSignal(options.signal);
    this.#endPulse?.(true);
    if (options.signal?.aborted) return this;
    const own = row.message;
    const other = this.#control.origin.prefixText(this.#control.text(otherMessage));
    let showsOther = false;
    const swap = (): this => {
      showsOther = !showsOther;
      // The text is cleaned again, because a secret in it may have become known meanwhile.
      row.message = this.#control.text(showsOther ? other : own);
      return this;
    };
    const end = (redraw: boolean): void => {
      for (const undo of undos) undo();
      this.#endPulse = undefined;
      if (!showsOther) return;
      swap();
      if (redraw) this.#changed('text');
    };
    const undos: Undo[] = [
      every(duration, () => end(true)),
      every(PULSE_MS, () => swap().#changed('text')),
      onExit(() => end(true)),
    ];
    if (options.signal) undos.push(onAbort(options.signal, () => end(true)));
    this.#endPulse = end;
    return this;
  }

  #conclude(outcome: 'success' | 'error' | 'warning', args: LogArguments): this {
    const { row } = this.#control;
    this.#endPulse?.(false);
    this.#setMeter(undefined);
    row.outcome = outcome;
    row.level = OUTCOME_LEVELS[outcome];
    row.color = row.bullet = undefined;
    this.#control.say(args);
    return this.#changed('outcome');
  }

  #setMeter(meter: Meter | undefined): void {
    const { row } = this.#control;
    if (this.#removed) return;
    // The handle was cancelled with its task, and is now used again, for example by a retry.
    if (row.outcome === 'cancelled')
      Object.assign(row, { outcome: undefined, level: 'info', explained: undefined });
    setHandleMeter(row, meter, now());
  }

  #changed(change: Change): this {
    if (!this.#removed) this.#control.changed(change);
    return this;
  }
}
