import type { Transform } from 'node:stream';
import { etaOf, type Meter, rateOf, sample } from '../model/meter';
import { elapsedOf } from '../model/row';
import { quantity, toNumber } from '../model/validate';
import type { Origin } from '../rows/origin';
import { RowControl } from '../rows/row-control';
import { Spinner } from '../rows/spinner';
import { now } from '../runtime/timers';
import { createByteCounter } from './byte-counter';
import { meterFor } from './meter-options';
import { PROGRESS_OPTIONS, type ProgressOptions } from './options';
import { cancelToken, type ProgressToken, tokenOf } from './shared-progress';

/**
 * Reading the clock on every call makes `advance()` 15 times slower in the benchmark. So when two readings are less
 * than `FAST_LOOP_MS` apart, the next comes only after `CALLS_PER_CHECK` calls, or once the position has moved by
 * 1/`VISIBLE_STEPS` of the total. If the loop has become slow by then, every call reads the clock again.
 */
const FAST_LOOP_MS = 0.001;
const CALLS_PER_CHECK = 40;
const VISIBLE_STEPS = 400;
/** The least time between two reports of a moving bar to the display. */
const REPORT_MS = 20;
/** A step that took this long is sampled even if it is not reported, because the rate needs its exact time. */
const SLOW_STEP_MS = 1;

/** A spinner with a position, and optionally a total. */
export class ProgressBar extends Spinner {
  readonly #meter: Meter;
  /** Whether the row has ended. Asking `finished` instead makes `advance()` 30% slower in the benchmark. */
  #ended = false;
  #callsUntilCheck = 1;
  /** The position at which the clock is read, however few calls it took to get there. */
  #checkAt = Infinity;
  /** `#checkAt` and `#callsUntilCheck` as one position, for steps of 1. */
  #checkAtForOnes = 0;
  #full = false;
  #checkedAt = -Infinity;
  #reportedAt = -Infinity;

  /** @internal */
  constructor(control: RowControl, meter: Meter) {
    super(control);
    if (control.row.meter !== meter) control.setMeter(meter);
    this.#meter = meter;
    control.atEnd(() => {
      this.#ended = true;
    });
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

  /** Adds `n` to the position. Cheap enough for the innermost loop. What is not a finite number is ignored. */
  advance(n = 1): this {
    if (this.#ended) return this;
    const meter = this.#meter;
    // Steps of 1 need no separate count of calls. Without this branch the benchmark is a quarter slower.
    if (n === 1) {
      if (++meter.position >= this.#checkAtForOnes) this.#checkClock();
      return this;
    }
    // Calling `toNumber` for a number too makes such a step a sixth slower.
    const step = typeof n === 'number' ? n : toNumber(n);
    if (step > 0 && step < Infinity) {
      meter.position += step;
      if (--this.#callsUntilCheck <= 0 || meter.position >= this.#checkAt) this.#checkClock();
    } else if (Number.isFinite(step)) this.setPosition(this.position + step);
    return this;
  }

  /** Sets the position. Going back restarts the rate estimate. */
  setPosition(position: number): this {
    const given = toNumber(position);
    if (this.finished || !Number.isFinite(given)) return this;
    const meter = this.#meter;
    const target = Math.max(0, given);
    if (meter.shared || target < meter.position) this.#sampled();
    const back = target < meter.position;
    meter.position = target;
    if (back) this.setTotal(meter.total);
    else if (--this.#callsUntilCheck <= 0 || target >= this.#checkAt) this.#checkClock();
    return this;
  }

  /** Sets the total. What is not a finite number of 0 or more makes it unknown. */
  setTotal(total: number | undefined): this {
    if (this.finished) return this;
    const meter = this.#sampled();
    meter.total = quantity(toNumber(total));
    this.#callsUntilCheck = this.#checkAtForOnes = 0;
    this.#full = false;
    this.control.changed('figures');
    return this;
  }

  /** A pass-through stream that counts bytes, and fails the bar if its pipeline fails. */
  stream(): Transform {
    this.#meter.unit ??= 'bytes';
    return createByteCounter(
      this.control,
      (bytes) => this.advance(bytes),
      (error) => this.streamFailed(error),
    );
  }

  /** A token with which `new SharedProgress(token)` advances this bar from another thread. */
  share(): ProgressToken {
    const wasShared = this.#meter.shared !== undefined;
    const token = tokenOf(this.#meter);
    if (wasShared) return token;
    this.control.atEnd(() => this.control.row.outcome === 'success' || cancelToken(token));
    // The background painter of `keepSpinning` must get the shared memory now, because this thread may block next.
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

  /** Decides when to check next, and reports the position to the display if that is due or the bar has become full. */
  #checkClock(): void {
    const time = now();
    const sinceCheck = time - this.#checkedAt;
    this.#callsUntilCheck = sinceCheck < FAST_LOOP_MS ? CALLS_PER_CHECK : 1;
    this.#checkedAt = time;
    const { position, total = Infinity } = this.#meter;
    const arrived = position >= total && !this.#full;
    this.#full = position >= total;
    this.#checkAt = this.#full ? Infinity : Math.min(total, position + total / VISIBLE_STEPS);
    this.#checkAtForOnes = Math.min(Math.ceil(this.#checkAt), position + this.#callsUntilCheck);
    const isDue = arrived || time - this.#reportedAt >= REPORT_MS;
    if (!isDue && sinceCheck < SLOW_STEP_MS) return;
    // An earlier attempt of a task is finished, although its row has not ended.
    if (this.finished) return;
    this.#sampled();
    if (!isDue) return;
    this.#reportedAt = time;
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
