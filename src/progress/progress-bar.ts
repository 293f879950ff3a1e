import type { Transform } from 'node:stream';
import { etaOf, type Meter, rateOf, sample } from '../model/meter';
import { elapsedOf } from '../model/row';
import { quantity } from '../model/validate';
import { PROGRESS_OPTIONS } from '../rows/option-names';
import type { ProgressOptions } from '../rows/options';
import type { Origin } from '../rows/origin';
import { RowControl } from '../rows/row-control';
import { Spinner } from '../rows/spinner';
import { now } from '../runtime/timers';
import { createByteCounter } from './byte-counter';
import { meterFor } from './meter-options';
import { cancelToken, type ProgressToken, tokenOf } from './shared-progress';

/**
 * Reading the clock costs as much as thirty additions, so a loop with less than `FAST_MS` between two readings
 * skips it on most calls. Should it turn slow, the next reading comes within `FAST_STRIDE` calls, or sooner if
 * the position has moved by one of `STEPS` parts of the total. From then on the clock is read on every call.
 */
const FAST_MS = 0.001;
const FAST_STRIDE = 40;
const STEPS = 400;
/** How often a moving bar is sampled and offered to the display. */
const REPORT_MS = 20;

/** A spinner that counts. */
export class ProgressBar extends Spinner {
  readonly #meter: Meter;
  #countdown = 1;
  /** The positions at which the clock is read in any case: after any step, and after a step of 1. */
  #goal = Infinity;
  #unitGoal = 0;
  #full = false;
  #lookedAt = -Infinity;
  #reportedAt = -Infinity;

  /** @internal */
  constructor(control: RowControl, meter: Meter) {
    super(control);
    control.row.meter = meter;
    this.#meter = meter;
  }

  /** How much is done. */
  get position(): number {
    return this.#sampled().position;
  }

  /** How much there is to do, or `undefined` while that is unknown. */
  get total(): number | undefined {
    return this.#meter.total;
  }

  /** Units a second, or `undefined` while that is unknown. */
  get rate(): number | undefined {
    return rateOf(this.#sampled());
  }

  /** Milliseconds left, or `undefined` while that is unknown. */
  get eta(): number | undefined {
    return etaOf(this.#sampled());
  }

  /** Adds `n` to the position. Cheap enough for the innermost loop. Anything but a finite number is ignored. */
  advance(n = 1): this {
    if (this.finished) return this;
    const meter = this.#meter;
    // With steps of 1, the position can serve as the count of calls.
    if (n === 1) {
      if (++meter.position >= this.#unitGoal) this.#look();
    } else if (typeof n === 'number' && n > 0 && n < Infinity) {
      meter.position += n;
      if (--this.#countdown <= 0 || meter.position >= this.#goal) this.#look();
    } else if (Number.isFinite(n)) this.setPosition(this.position + n);
    return this;
  }

  /** Sets the position. Going back starts the rate afresh. */
  setPosition(position: number): this {
    if (this.finished || !Number.isFinite(position)) return this;
    const meter = this.#meter;
    const target = Math.max(0, position);
    if (meter.shared || target < meter.position) this.#sampled();
    const back = target < meter.position;
    meter.position = target;
    if (back) this.setTotal(meter.total);
    else if (--this.#countdown <= 0 || target >= this.#goal) this.#look();
    return this;
  }

  /** Sets the total. Anything but a finite number of 0 or more makes it unknown. */
  setTotal(total: number | undefined): this {
    if (this.finished) return this;
    const meter = this.#sampled();
    meter.total = quantity(total);
    this.#countdown = this.#unitGoal = 0;
    this.#full = false;
    this.control.changed('figures');
    return this;
  }

  /** A pass-through stream that counts bytes, and fails the bar if its pipeline fails. */
  stream(): Transform {
    this.#meter.unit ??= 'bytes';
    return createByteCounter(this, (error) => this.streamFailed(error));
  }

  /** A token with which `new SharedProgress(token)` advances this bar from another thread. */
  share(): ProgressToken {
    const known = this.#meter.shared !== undefined;
    const token = tokenOf(this.#meter);
    if (known) return token;
    this.control.atEnd(() => this.control.row.outcome === 'success' || cancelToken(token));
    // A relief thread has to learn of the shared count before this thread blocks.
    if (!this.finished) this.control.changed('figures');
    return token;
  }

  /** @internal */
  protected streamFailed(error: unknown): void {
    this.control.fail(error);
  }

  #sampled(): Meter {
    sample(this.#meter, elapsedOf(this.control.row, now()));
    return this.#meter;
  }

  #look(): void {
    const time = now();
    this.#countdown = time - this.#lookedAt < FAST_MS ? FAST_STRIDE : 1;
    this.#lookedAt = time;
    const { position, total = Infinity } = this.#meter;
    const arrived = position >= total && !this.#full;
    this.#full = position >= total;
    this.#goal = this.#full ? Infinity : Math.min(total, position + total / STEPS);
    this.#unitGoal = Math.min(Math.ceil(this.#goal), position + this.#countdown);
    if (!arrived && time - this.#reportedAt < REPORT_MS) return;
    this.#reportedAt = time;
    this.#sampled();
    this.control.changed(arrived ? 'figures' : 'progress');
  }
}

/** Starts a bar. Throws for a wrong option. */
export function startProgress(origin: Origin, message: unknown, options: ProgressOptions): ProgressBar {
  const control = RowControl.running(origin, 'progress', message, options, PROGRESS_OPTIONS);
  const bar = new ProgressBar(control, meterFor(control, options));
  control.start(options.signal);
  return bar;
}
