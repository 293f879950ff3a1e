/** What a bar counts: bytes, milliseconds, `'%'`, a noun such as `'files'`, or a function that formats a value. */
export type Unit = 'bytes' | 'duration' | (string & {}) | ((value: number) => string);

/** Every bar style. */
export const BAR_STYLES = ['line', 'blocks', 'compact', 'ascii'] as const;

/** The look of a bar. */
export type BarStyle = (typeof BAR_STYLES)[number];

/** A row's progress, and the state of its rate estimate. Times are the row's elapsed milliseconds, without pauses. */
export interface Meter {
  position: number;
  total?: number;
  unit?: Unit;
  style?: BarStyle;
  /** The width of the bar, if it differs from the logger's. */
  width?: number;
  /** The memory in which other threads count. `absorbed` is how much of that count `position` includes already. */
  shared?: BigInt64Array;
  absorbed: number;
  /** When the rate estimate started. */
  since: number;
  sampledAt: number;
  /** The position at the last movement that was sampled, and its time. */
  sampled: number;
  movedAt: number;
  /** The weighted average speed, before `rateOf` corrects it. */
  average: number;
}

/** After this long, a past speed has a tenth of its weight in the average. */
const DECAY_MS = 15_000;
/** Over a shorter time than this, a rate is mostly noise. */
const WARM_UP_MS = 50;
/** After this long without movement, the rate is unknown. */
const STALL_MS = 60_000;

/** Creates a meter. The initial `position` does not count toward the rate. */
export function createMeter(position: number, total?: number): Meter {
  return { position, total, absorbed: 0, since: 0, sampledAt: 0, sampled: position, movedAt: 0, average: 0 };
}

/**
 * Updates the position from other threads, and the rate estimate, to `time`.
 *
 * The rate is an exponential moving average: the speed t ago has the weight 0.1^(t / DECAY_MS). After a span dt at
 * the speed v, the old average is multiplied by w = 0.1^(dt / DECAY_MS), and (1 - w) v is added. Cutting a span
 * in two gives the same sum, so the result does not depend on how often this is called.
 */
export function sample(meter: Meter, time: number): void {
  if (meter.shared) {
    const counted = Number(Atomics.load(meter.shared, 0));
    meter.position += counted - meter.absorbed;
    meter.absorbed = counted;
  }
  if (meter.position < meter.sampled) {
    Object.assign(meter, { since: time, sampled: meter.position, movedAt: time, average: 0 });
  }
  meter.sampledAt = time;
  const span = time - meter.movedAt;
  const moved = meter.position - meter.sampled;
  // The average is updated only on movement. Otherwise a slow step would seem to have happened within the last frame.
  if (span <= 0 || moved === 0) return;
  const kept = weight(span);
  meter.average = kept * meter.average + ((1 - kept) * moved * 1000) / span;
  meter.sampled = meter.position;
  meter.movedAt = time;
}

/** Units a second at the last sample, or `undefined` while that is unknown. */
export function rateOf(meter: Meter): number | undefined {
  const age = meter.sampledAt - meter.since;
  const stall = meter.sampledAt - meter.movedAt;
  if (age < WARM_UP_MS || stall > STALL_MS) return undefined;
  // The average started at 0, and that 0 still has a weight of weight(age). Dividing by the rest removes this bias.
  const rate = (meter.average * weight(stall)) / (1 - weight(age));
  return rate > 0 && rate < Infinity ? rate : undefined;
}

/** Milliseconds left at the last sample, or `undefined` while that is unknown. */
export function etaOf(meter: Meter): number | undefined {
  const rate = rateOf(meter);
  if (rate === undefined || meter.total === undefined) return undefined;
  const eta = (Math.max(0, meter.total - meter.position) / rate) * 1000;
  return eta < Infinity ? eta : undefined;
}

/** The fraction that is done, from 0 to 1, or `undefined` without a total. */
export function fractionOf({ position, total }: Meter): number | undefined {
  if (total === undefined) return undefined;
  return position >= total ? 1 : position / total;
}

function weight(age: number): number {
  return 0.1 ** (age / DECAY_MS);
}
