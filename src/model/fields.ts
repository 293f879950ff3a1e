import { isError } from './error-text';
import { hasCustomText, isThenable } from './objects';
import { reading } from './reading';
import { type Cleaner, type FieldValue, readProperty, toValue } from './value';

/** Keys and values to show beside a message. Any value will do. An `Error` becomes the field `error`. */
export type Fields = object;

/** A field as the caller gave it. */
export type RawField = readonly [key: string, value: unknown];

/** A field as it is shown. */
export type Field = readonly [key: string, value: FieldValue];

/** The empty list of fields. Lists of fields are never mutated, so all rows can share it. */
export const NO_FIELDS: readonly never[] = [];

/** Up to this many pairs of keys, a linear search is faster than a map: by 10% of the benchmark's derived line. */
const FEW_PAIRS = 100;

/** Turns any value that a caller passed as fields into a list of keys and values. Never throws. */
export function readFields(input: unknown): readonly RawField[] {
  if (input === undefined || input === null) return NO_FIELDS;
  try {
    if (typeof input !== 'object' || Array.isArray(input)) return [['value', input]];
    if (Object.getPrototypeOf(input) !== Object.prototype) {
      if (isError(input)) return [['error', input]];
      if (input instanceof Map && !hasCustomText(input))
        return Array.from(input, ([key, value]) => [String(key), value]);
      if (isOneValue(input)) return [['value', input]];
    }
    if (hasCustomText(input)) return [['value', input]];
    const fields = reading(input, ownFields);
    return typeof fields === 'string' ? [['fields', fields]] : fields;
  } catch {
    return [['fields', '[unreadable]']];
  }
}

function ownFields(input: object): RawField[] {
  const fields: RawField[] = [];
  for (const key of Object.keys(input)) fields.push([key, readProperty(input, key)]);
  return fields;
}

/** Whether an object is one value rather than a set of fields, as a URL, a date or a set is. */
function isOneValue(input: object): boolean {
  if (ArrayBuffer.isView(input) || isThenable(input)) return true;
  if (Object.keys(input).length > 0) return false;
  const { toString: own } = input;
  const hasOwnText = own !== undefined && own !== Object.prototype.toString;
  return (
    'toJSON' in input ||
    (hasOwnText ? own.call(input) : Object.prototype.toString.call(input)) !== '[object Object]'
  );
}

/** `base` followed by `added`. A key that is in both keeps its place and takes the new value. */
export function mergeFields<F extends RawField>(base: readonly F[], added: readonly F[]): readonly F[] {
  if (base.length === 0) return added;
  if (added.length === 0) return base;
  if (base.length * added.length > FEW_PAIRS)
    return [...new Map([...base, ...added].map((field) => [field[0], field])).values()];
  const merged = base.slice();
  for (const field of added) {
    const index = merged.findIndex((other) => other[0] === field[0]);
    merged[index < 0 ? merged.length : index] = field;
  }
  return merged;
}

/** Cleans and copies fields, so that later changes by the caller do not show. */
export function captureFields(raw: readonly RawField[], clean: Cleaner): readonly Field[] {
  // Most lists need no change, and can be shared. Always copying makes the benchmark's simple line 10% slower.
  let copy: RawField[] | undefined;
  for (let index = 0; index < raw.length; index++) {
    const field = raw[index] as RawField;
    const key = keyText(field[0], clean);
    const value = toValue(field[1], clean);
    if (key === field[0] && value === field[1]) continue;
    copy ??= raw.slice();
    copy[index] = [key, value];
  }
  return (copy ?? raw) as readonly Field[];
}

function keyText(key: string, clean: Cleaner): string {
  return typeof key === 'string' ? clean(key) : String(toValue(key, clean));
}
