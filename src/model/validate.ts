/** The error for an invalid option or argument. It names the given value and what was expected. */
export function invalid(what: string, value: unknown, expected: string): TypeError {
  const isObject = typeof value === 'object' && value !== null;
  const given = typeof value === 'string' ? JSON.stringify(value) : isObject ? 'object' : String(value);
  return new TypeError(`Invalid ${what} ${given}: expected ${expected}`);
}

/** Whether `value` is among `choices`. */
export function isOneOf<T extends string>(value: unknown, choices: readonly T[]): value is T {
  return choices.includes(value as T);
}

/** `value` if it is among `choices`; throws otherwise. */
export function oneOf<T extends string>(what: string, value: unknown, choices: readonly T[]): T {
  if (isOneOf(value, choices)) return value;
  throw invalid(what, value, `one of ${choices.join(', ')}`);
}

/** `value` if it is `undefined` or a number of 0 or more; throws otherwise. */
export function notNegative(what: string, value: number | undefined): number | undefined {
  if (value === undefined || (typeof value === 'number' && value >= 0)) return value;
  throw invalid(what, value, 'a number of 0 or more');
}

/**
 * `value` if it is a finite number of 0 or more. It never throws, because totals and positions often come from data.
 */
export function quantity(value: unknown): number | undefined {
  return typeof value === 'number' && value >= 0 && value < Infinity ? value : undefined;
}

/** A number, also one given as `'5000'` or `5000n`. Anything else is `NaN`, also blank text and `null`, which `Number` would take for 0. */
export function toNumber(value: unknown): number {
  if (typeof value === 'number') return value;
  return typeof value === 'bigint' || (typeof value === 'string' && value.trim() !== '')
    ? Number(value)
    : Number.NaN;
}
