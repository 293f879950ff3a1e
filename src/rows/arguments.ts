import { NO_FIELDS, type RawField, readFields } from '../model/fields';
import { reading } from '../model/reading';
import { builtin } from '../runtime/builtin';
import { entryOf } from '../runtime/shared';

/** The arguments of a logging method or an outcome: a message, and then any number of fields, errors and values. */
export type LogArguments = [message?: unknown, fields?: unknown, ...more: unknown[]];

/** Those arguments, once they are sorted. */
export interface MessageAndFields {
  readonly message: unknown;
  readonly fields: readonly RawField[];
}

/** The placeholders of `util.format`, and `%%`, which is matched so that `%%s` is not taken for one. */
const PLACEHOLDER = /%[sdifjoOc%]/g;
const FORMATTED_TYPES = ['string', 'number', 'bigint', 'boolean'];

/** Sorts a call's arguments into a message and fields, and drops none. Never throws. */
export function readArguments(args: readonly unknown[]): MessageAndFields {
  const message = args[0];
  const second = args[1];
  if (args.length <= 2 && (typeof second === 'object' || second === undefined))
    return { message, fields: readFields(second) };

  // pino's order has the fields first.
  const leading = typeof second === 'string' && isPlainObject(message) ? [message] : [];
  const [text, ...values] = args.slice(leading.length);
  const [formatted, rest] = format(text, values) ?? [text, values];
  return { message: formatted, fields: fieldsOf([...leading, ...rest]) };
}

/** `text` with its placeholders filled in, and the values that are left over. `undefined` if it is no format string. */
function format(text: unknown, values: readonly unknown[]): [string, unknown[]] | undefined {
  if (typeof text !== 'string' || !FORMATTED_TYPES.includes(typeof values[0])) return undefined;
  const placeholders = text.match(PLACEHOLDER)?.filter((each) => each !== '%%') ?? [];
  const used = values.slice(0, placeholders.length);
  if (used.length === 0 || used.some((value, index) => wouldLose(placeholders[index], value))) return undefined;
  try {
    return [reading(values, () => builtin('util').format(text, ...used)), values.slice(used.length)];
  } catch {
    // `%j` throws for a BigInt, and `%s` for a broken `toString`. A field can show any value.
    return undefined;
  }
}

/** `%c` drops its value, and `%d` turns a word into `NaN`. Both occur by chance in an encoded URL. */
function wouldLose(placeholder: string | undefined, value: unknown): boolean {
  if (placeholder === '%c') return true;
  if (placeholder !== '%d' && placeholder !== '%i' && placeholder !== '%f') return false;
  if (typeof value === 'string') return Number.isNaN(Number(value));
  return typeof value === 'object' && value !== null;
}

/** The fields of several arguments. A key that more than one of them gives, such as `value`, gets a list. */
function fieldsOf(values: readonly unknown[]): readonly RawField[] {
  // A wrapper that passes its optional parameters on ends the call with `undefined`.
  const given = values.slice(0, values.findLastIndex((value) => value !== undefined) + 1);
  if (given.length <= 1) return given.length === 0 ? NO_FIELDS : readFields(given[0]);
  const byKey = new Map<string, unknown[]>();
  for (const argument of given) {
    const fields: readonly RawField[] =
      argument === undefined || argument === null ? [['value', argument]] : readFields(argument);
    for (const [key, value] of fields) entryOf(byKey, key, () => []).push(value);
  }
  // In `log.error('failed', undefined, error)`, `undefined` only stands for missing fields.
  if (byKey.get('value')?.every((value) => value === undefined)) byKey.delete('value');
  return Array.from(byKey, ([key, list]) => [key, list.length === 1 ? list[0] : list]);
}

/** Whether `value` is an object literal, also one from another realm, as under jest. */
function isPlainObject(value: unknown): boolean {
  try {
    const prototype = typeof value === 'object' && value !== null ? Object.getPrototypeOf(value) : undefined;
    return prototype === null || (prototype !== undefined && Object.getPrototypeOf(prototype) === null);
  } catch {
    // It is a revoked proxy.
    return false;
  }
}
