import { isError, stackText } from './error-text';
import { reading } from './reading';
import { type Cleaner, type FieldValue, readProperty, toValue } from './value';

/** Keys and values to show beside a message. Any value will do. An `Error` becomes the field `error`. */
export type Fields = object;

/** A field as the caller gave it. */
export type RawField = readonly [key: string, value: unknown];

/** A field as it is shown. */
export type Field = readonly [key: string, value: FieldValue];

/** The list of no fields. Lists are never changed, so all can share it. */
export const NO_FIELDS: readonly never[] = [];

/** The fields in whatever a caller passed for them. */
export function readFields(input: unknown): readonly RawField[] {
  if (input === undefined || input === null) return NO_FIELDS;
  try {
    if (typeof input !== 'object' || Array.isArray(input)) return [['value', input]];
    if (Object.getPrototypeOf(input) !== Object.prototype) {
      if (isError(input)) return [['error', input]];
      if (input instanceof Map) return Array.from(input, ([key, value]) => [String(key), value]);
      if (isOneValue(input)) return [['value', input]];
    }
    const fields = reading(input, ownFields);
    return typeof fields === 'string' ? [['fields', fields]] : fields;
  } catch {
    return [['fields', '[unreadable]']];
  }
}

function ownFields(input: object): RawField[] {
  const fields: RawField[] = [];
  // V8 reads the properties of a `for…in` without looking them up.
  for (const key in input) {
    if (Object.hasOwn(input, key)) fields.push([key, readProperty(input, key)]);
  }
  return fields;
}

/** Whether an object keeps its content elsewhere than in its properties, as a URL, a date or a set does. */
function isOneValue(input: object): boolean {
  if (ArrayBuffer.isView(input)) return true;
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
  return [...new Map([...base, ...added].map((field) => [field[0], field])).values()];
}

/** Copies fields for showing. With `stacks`, the field `error` brings a field `stack` along. */
export function captureFields(raw: readonly RawField[], clean: Cleaner, stacks: boolean): readonly Field[] {
  if (raw.length === 0) return NO_FIELDS;
  const fields = raw.map((field): Field => [keyText(field[0], clean), toValue(field[1], clean)]);
  const error = stacks ? raw.find(([key]) => key === 'error')?.[1] : undefined;
  return stacks ? mergeFields(fields, stackField(error, clean)) : fields;
}

/** The field `stack` if `value` is an error, and otherwise none. */
export function stackField(value: unknown, clean: Cleaner): readonly Field[] {
  return isError(value) ? [['stack', toValue(stackText(value), clean)]] : NO_FIELDS;
}

function keyText(key: string, clean: Cleaner): string {
  return typeof key === 'string' ? clean(key) : String(toValue(key, clean));
}
