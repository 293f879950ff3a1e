import type { Meter } from '../model/meter';
import { invalid, toNumber } from '../model/validate';

/** Lets another thread advance a bar. It can be cloned: pass it as `workerData` or in a message. */
export interface ProgressToken {
  /** The memory that the threads share. */
  readonly buffer: SharedArrayBuffer;
  /** @internal It is apart from `buffer`, because a worker with an older version insists on the size of that. */
  readonly steppedAt?: BigInt64Array;
}

// Two 64-bit cells, so that the count stays exact past 2^32.
const COUNT = 0;
const CANCELLED = 1;
const TOKEN_BYTES = 16;
/** In a fast loop only every so many steps read the clock. Reading it each time makes a step over twice as slow. */
const STEPS_PER_READING = 40;

/** Gives a meter shared memory for other threads to count in, and returns the token for it. */
export function tokenOf(meter: Meter): ProgressToken {
  meter.shared ??= {
    count: new BigInt64Array(new SharedArrayBuffer(TOKEN_BYTES)),
    steppedAt: new BigInt64Array(new SharedArrayBuffer(BigInt64Array.BYTES_PER_ELEMENT)),
  };
  return { buffer: meter.shared.count.buffer as SharedArrayBuffer, steppedAt: meter.shared.steppedAt };
}

/** Tells the other threads that their work is no longer wanted. */
export function cancelToken({ buffer }: ProgressToken): void {
  Atomics.store(new BigInt64Array(buffer), CANCELLED, 1n);
}

/** Advances a bar from any thread, without messages or locks. */
export class SharedProgress {
  readonly #cells: BigInt64Array;
  readonly #steppedAt: BigInt64Array | undefined;
  #lastTime = 0;
  #stepsUntilReading = 1;
  /** The cells hold whole numbers, so fractions are added up here until they reach 1. */
  #fraction = 0;

  /** Takes the result of `bar.share()`. */
  constructor(token: ProgressToken) {
    if (!(token?.buffer instanceof SharedArrayBuffer) || token.buffer.byteLength !== TOKEN_BYTES) {
      throw invalid('token', token, 'the result of bar.share()');
    }
    this.#cells = new BigInt64Array(token.buffer);
    this.#steppedAt = token.steppedAt;
  }

  /** Whether the bar has ended in any way but success. */
  get cancelled(): boolean {
    return Atomics.load(this.#cells, CANCELLED) === 1n;
  }

  /** Adds `n` to the bar. It never waits. What is not a finite number above 0 is ignored. */
  advance(n = 1): void {
    const step = toNumber(n);
    if (!Number.isFinite(step) || step <= 0) return;
    const whole = Math.floor(this.#fraction + step);
    this.#fraction += step - whole;
    if (whole === 0) return;
    // The time is stored first, so that the bar never sees a new count with the time of an old one.
    if (--this.#stepsUntilReading === 0) this.#storeTime();
    Atomics.add(this.#cells, COUNT, BigInt(whole));
  }

  #storeTime(): void {
    const time = Date.now();
    this.#stepsUntilReading = time - this.#lastTime <= 1 ? STEPS_PER_READING : 1;
    if (this.#steppedAt) Atomics.store(this.#steppedAt, 0, BigInt(time));
    this.#lastTime = time;
  }
}
