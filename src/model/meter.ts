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
  shared?: SharedCount;
  absorbed: number;
  /** When the rate estimate started. */
  since: number;
  sampledAt: number;
  /** The position at the last movement that was sampled, and its time. */
  sampled: number;
  movedAt: number;
  pace: Pace;
}

/** What other threads write, each in the first cell of its array. */
export interface SharedCount {
  readonly count: BigInt64Array;
  /** `Date.now()` at their last step, or 0. A display may look at the count only long after a step. */
  readonly steppedAt: BigInt64Array;
}

/** The recent steps of a meter. Older steps have less weight in each figure. */
interface Pace {
  /** How far they moved, and how long that took. The rate is the quotient. */
  readonly amount: number;
  readonly duration: number;
  /** The usual time between two steps. Each gap is weighted by its length, so steps that come in a burst count as one. */
  readonly gap: number;
}

const NO_PACE: Pace = { amount: 0, duration: 0, gap: 0 };

/** After this long, a past step has a tenth of its weight. For slow steps it is `PATIENCE` gaps instead. */
const DECAY_MS = 15_000;
/** A wait of more than this many usual gaps is a stall. */
const PATIENCE = 3;
/** Over a shorter time than this, a rate is mostly noise. */
const WARM_UP_MS = 15;
/** After a stall of this long, or of `PATIENCE` gaps if that is longer, the rate is unknown. */
const STALL_MS = 60_000;

/** Creates a meter. The initial `position` does not count toward the rate. */
export function createMeter(position: number, total?: number): Meter {
  return { position, total, absorbed: 0, since: 0, sampledAt: 0, sampled: position, movedAt: 0, pace: NO_PACE };
}

/** Updates the position from other threads, and the rate estimate, to `time`. */
export function sample(meter: Meter, time: number): void {
  const movedAt = meter.shared ? absorb(meter, meter.shared, time) : time;
  if (meter.position < meter.sampled) {
    Object.assign(meter, { since: time, sampled: meter.position, movedAt: time, pace: NO_PACE });
  }
  meter.sampledAt = time;
  const span = movedAt - meter.movedAt;
  const moved = meter.position - meter.sampled;
  // The pace is updated only on movement. Otherwise a slow step would seem to have happened within the last frame.
  if (span <= 0 || moved === 0) return;
  const { pace } = meter;
  const followsStall = pace.duration > 0 && span > PATIENCE * pace.gap;
  meter.pace = extend(pace, moved, span, followsStall);
  meter.sampled = meter.position;
  meter.movedAt = movedAt;
}

/** Adds what other threads have counted to the position, and returns when the position last moved. */
function absorb(meter: Meter, { count, steppedAt }: SharedCount, time: number): number {
  const movedHere = meter.position !== meter.sampled;
  const counted = Number(Atomics.load(count, 0));
  meter.position += counted - meter.absorbed;
  meter.absorbed = counted;
  const stepTime = time - (Date.now() - Number(Atomics.load(steppedAt, 0)));
  // The wall clock can be set, and runs on during a pause, so its answer is used only if it is possible.
  const isPossible = stepTime > meter.movedAt && stepTime >= meter.sampledAt - 1 && stepTime <= time;
  return isPossible && !movedHere ? stepTime : time;
}

/**
 * The pace after a further step of `moved` units, which took `span`.
 *
 * The older steps keep the weight w = 0.1^(span / decay). A usual step is then added whole, so that any steady pace
 * gives the exact rate. A stall counts as if it had faded while it lasted: the integral of w over its span, which is
 * (1 - w) decay / ln 10. So even the longest stall is forgotten soon after the work goes on.
 */
function extend(pace: Pace, moved: number, span: number, isStall: boolean): Pace {
  const decay = Math.max(DECAY_MS, PATIENCE * Math.min(pace.gap, span));
  const kept = 0.1 ** (span / decay);
  const counted = isStall ? ((1 - kept) * decay) / Math.LN10 : span;
  const duration = kept * pace.duration + counted;
  return {
    amount: kept * pace.amount + moved * (counted / span),
    duration,
    gap: pace.gap + (span - pace.gap) * (counted / duration),
  };
}

/** Units a second at the last sample, or `undefined` while that is unknown. It holds from one step to the next. */
export function rateOf(meter: Meter): number | undefined {
  const wait = meter.sampledAt - meter.movedAt;
  const patience = PATIENCE * meter.pace.gap;
  // The stall starts at 0 and catches up with the whole wait, so that the rate does not jump.
  const stall = Math.min(wait, 2 * (wait - patience));
  if (meter.sampledAt - meter.since < WARM_UP_MS || stall > Math.max(STALL_MS, patience)) return undefined;
  const { amount, duration } = stall > 0 ? extend(meter.pace, 0, stall, true) : meter.pace;
  const rate = (amount * 1000) / duration;
  return rate > 0 && rate < Infinity ? rate : undefined;
}

/** Milliseconds left at the last sample, or `undefined` while that is unknown. It counts down until a step is due. */
export function etaOf(meter: Meter): number | undefined {
  const rate = rateOf(meter);
  if (rate === undefined || meter.total === undefined) return undefined;
  const waited = Math.min(meter.sampledAt - meter.movedAt, meter.pace.gap);
  const eta = Math.max(0, ((meter.total - meter.position) / rate) * 1000 - waited);
  return eta < Infinity ? eta : undefined;
}

/** The fraction that is done, from 0 to 1, or `undefined` without a total. */
export function fractionOf({ position, total }: Meter): number | undefined {
  if (total === undefined) return undefined;
  return position >= total ? 1 : position / total;
}
