/** What a bar counts: bytes, milliseconds, `'%'`, a noun such as `'files'`, or whatever a function words. */
export type Unit = 'bytes' | 'duration' | (string & {}) | ((value: number) => string);

/** Every look of a bar. */
export const BAR_STYLES = ['line', 'blocks', 'compact', 'ascii'] as const;

/** The look of a bar. */
export type BarStyle = (typeof BAR_STYLES)[number];

/** How far a row has come, and how fast. Plain data; times are on the row's own clock, which can pause. */
export interface Meter {
  position: number;
  total?: number;
  unit?: Unit;
  style?: BarStyle;
  /** The width of the bar, where it is not the logger's. */
  width?: number;
  /** What other threads have counted, and how much of that is in `position` already. */
  shared?: BigInt64Array;
  absorbed: number;
  /** The estimator's state: when it began, when it last looked, the last movement and its time, the raw average. */
  since: number;
  sampledAt: number;
  sampled: number;
  movedAt: number;
  average: number;
}

/** After this long, an old rate counts for a tenth. */
const DECAY_MS = 15_000;
/** Over a shorter time than this, a rate is mostly noise. */
const WARM_UP_MS = 50;
/** After a stall this long, nothing is known about the rate any more. */
const STALL_MS = 60_000;

/** A meter that stands at `position`, which does not count toward its rate. */
export function createMeter(position: number, total?: number): Meter {
  return { position, total, absorbed: 0, since: 0, sampledAt: 0, sampled: position, movedAt: 0, average: 0 };
}

/**
 * Brings the meter up to `time`.
 *
 * The rate is an average in which the moment t ago weighs 0.1^(t / DECAY_MS). Over a span dt at the speed v,
 * all that came before shrinks by w = 0.1^(dt / DECAY_MS) and the span itself adds (1 - w) v. Cutting a span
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
  // A span stays open until there is movement. Closing it at every frame would credit a step to its last 80 ms.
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
  // The average began at 0, and that 0 still holds weight(age) of it. Dividing by the rest takes it out.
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

/** The part that is done, from 0 to 1, or `undefined` without a total. */
export function fractionOf({ position, total }: Meter): number | undefined {
  if (total === undefined) return undefined;
  return position >= total ? 1 : position / total;
}

function weight(age: number): number {
  return 0.1 ** (age / DECAY_MS);
}
