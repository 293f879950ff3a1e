import type { Unit } from '../model/meter';

const BYTES = ['B', 'kB', 'MB', 'GB', 'TB', 'PB'];
const COUNTS = ['', 'K', 'M', 'G', 'T', 'P'];

/** `4s`, `1m05s`, `2h03m` or `4d01h`. */
export function formatDuration(ms: number): string {
  const seconds = Math.floor(ms / 1000);
  const pair = (large: number, unit: string, small: number): string =>
    `${Math.floor(large)}${unit}${String(Math.floor(small)).padStart(2, '0')}`;
  if (seconds < 60) return `${seconds}s`;
  if (seconds < 3600) return `${pair(seconds / 60, 'm', seconds % 60)}s`;
  if (seconds < 86_400) return `${pair(seconds / 3600, 'h', (seconds % 3600) / 60)}m`;
  return `${pair(seconds / 86_400, 'd', (seconds % 86_400) / 3600)}h`;
}

/** An elapsed time: like `formatDuration`, but `250ms` or `1.2s` for less than ten seconds. */
export function formatElapsed(ms: number): string {
  if (ms < 1000) return `${Math.floor(ms)}ms`;
  return ms < 10_000 ? `${(Math.floor(ms / 100) / 10).toFixed(1)}s` : formatDuration(ms);
}

/** As Go prints a duration that is rounded to seconds: `1m5s`, `1h0m3s`. */
export function formatGoDuration(ms: number): string {
  const seconds = Math.round(ms / 1000);
  if (ms < 1000) return formatElapsed(ms);
  const hours = seconds >= 3600 ? `${Math.floor(seconds / 3600)}h` : '';
  return `${hours}${seconds >= 60 ? `${Math.floor(seconds / 60) % 60}m` : ''}${seconds % 60}s`;
}

/** Local `HH:MM:SS`. */
export function formatClock(time: number): string {
  return new Date(time).toTimeString().slice(0, 8);
}

/** One value: `12.0 MB`, `1.5K`, `1m05s`. A unit that is a noun, such as `files`, is not appended. */
export function formatValue(value: number, unit: Unit | undefined): string {
  if (typeof unit === 'function') return unit(value);
  if (unit === 'duration') return formatDuration(value);
  const power = powerOf(value, 999.95);
  return scaled(value, power) + (unit === 'bytes' ? ` ${BYTES[power]}` : COUNTS[power]);
}

/** The position, padded to the greatest width that it reaches before `total`, so that the line does not jitter. */
export function formatPosition(position: number, total: number | undefined, unit: Unit | undefined): string {
  const text = formatValue(position, unit);
  if (total === undefined) return text;
  // The widest value may come before the total: `999.0K` is wider than `2.0M`.
  const belowUnit = typeof unit === 'function' || unit === 'duration' ? 0 : 0.999 * 1000 ** powerOf(total, 999.95);
  return text.padStart(Math.max(formatValue(total, unit).length, formatValue(Math.floor(belowUnit), unit).length));
}

/**
 * `12.0/25.0 MB` or `3/40 files`. Without a total, or past it, this is the position alone. For the unit `%` with a
 * total it is empty, because the percentage is shown already.
 */
export function formatAmount(position: number, total: number | undefined, unit: Unit | undefined): string {
  if (unit === '%') return total === undefined ? `${Math.floor(position)}%` : '';
  if (total === undefined || position > total)
    return formatValue(position, unit).padStart(unit === 'bytes' ? 8 : 6) + nounOf(unit);
  const whole = formatValue(total, unit);
  if (unit !== 'bytes') return `${formatPosition(position, total, unit)}/${whole}${nounOf(unit)}`;
  return `${scaled(position, powerOf(total, 999.95)).padStart(whole.indexOf(' '))}/${whole}`;
}

/** `3.1 MB/s` or `12 files/s`, at a fixed width; `undefined` for a rate that is unknown or would show as 0.0. */
export function formatRate(rate: number | undefined, unit: Unit | undefined): string | undefined {
  // For a duration, the rate is how much faster than real time the work goes.
  const value = unit === 'duration' && rate ? rate / 1000 : rate;
  if (value === undefined || value < 0.05 || unit === '%') return undefined;
  if (typeof unit === 'function') return `${unit(Number(value.toPrecision(3)))}/s`;
  const power = powerOf(value, 999.5);
  const size = value / 1000 ** power;
  const digits = size.toFixed(size < 9.95 ? 1 : 0);
  if (unit === 'bytes') return `${digits} ${BYTES[power]}/s`.padStart(8);
  return (digits + COUNTS[power]).padStart(4) + (unit === 'duration' ? 'x' : `${nounOf(unit)}/s`);
}

function nounOf(unit: Unit | undefined): string {
  return typeof unit === 'string' && unit !== '' && unit !== 'bytes' && unit !== 'duration' ? ` ${unit}` : '';
}

/** The power of 1000 to show `value` in. `limit` is the smallest number that the caller would round up to 1000. */
function powerOf(value: number, limit: number): number {
  let power = 0;
  while (power < COUNTS.length - 1 && value / 1000 ** power >= limit) power++;
  return power;
}

function scaled(value: number, power: number): string {
  return power === 0 ? String(Math.round(value * 10) / 10) : (value / 1000 ** power).toFixed(1);
}
