import { wordBoundary } from './cut';
import { errorText, isError } from './error-text';
import { reading } from './reading';

/** A field's value once it is logged: a bounded copy that JSON can hold. */
export type FieldValue = string | number | boolean | null | FieldValue[] | { [key: string]: FieldValue };

/** Sanitizes a caller's text, and hides the secrets in it. */
export interface Cleaner {
  (text: string): string;
  /** `mayBeInNumbers` says that numbers must be cleaned too, because a secret could be a part of one. */
  readonly secrets: { readonly mayBeInNumbers: boolean };
  /** Whether the text may reach a CI service, so that it must be cut only at white space. */
  readonly inCi: boolean;
}

const MAX_ITEMS = 100;
const MAX_VALUES = 1000;
const MAX_CHARACTERS = 65_536;
/** About the length of `[N more characters]`. Text is not cut if that marker would make it longer. */
const MARK_LENGTH = 40;

/** Copies any value, within the limits above. Never throws, and leaves a marker wherever it cuts. */
export function toValue(value: unknown, clean: Cleaner): FieldValue {
  // The common cases need no Copier, which saves 10% of the benchmark's simple line.
  if (typeof value === 'string' && value.length <= MAX_CHARACTERS) return clean(value);
  if (typeof value === 'number' && Number.isFinite(value) && !clean.secrets.mayBeInNumbers) return value;
  return new Copier(clean).copy(value);
}

/** A copied value as text. */
export function valueText(value: FieldValue): string {
  if (typeof value === 'string') return value;
  return typeof value === 'object' ? JSON.stringify(value) : `${value}`;
}

/** A copy of logged data in which all text and every number has passed through `redact`. */
export function redactValue<T>(value: T, redact: (text: string) => string): T {
  if (Array.isArray(value)) return value.map((item) => redactValue(item, redact)) as T;
  if (typeof value === 'object')
    return value && (Object.fromEntries(redactValue(Object.entries(value), redact)) as T);
  const hidden = redact(String(value));
  return hidden === String(value) ? value : (hidden as T);
}

/** Any value as a message. Text is never cut. */
export function toText(value: unknown, clean: Cleaner, isKnown?: (cause: unknown) => boolean): string {
  if (typeof value === 'string') return clean(value);
  const describe = (other: unknown): string => valueText(toValue(other, clean));
  return clean(isError(value) ? reading(value, () => errorText(value, describe, isKnown)) : describe(value));
}

/** Whether `value` has the shape of a fetch response. `instanceof Response` would make Node load all of fetch. */
export function isResponse(value: object): value is Response {
  return 'bodyUsed' in value && 'headers' in value && 'status' in value;
}

/** `source[key]`, or a note of what its getter threw. */
export function readProperty(source: object, key: string | number): unknown {
  try {
    return (source as Record<string, unknown>)[key];
  } catch (error) {
    return `[threw: ${errorText(error, () => 'not an error')}]`;
  }
}

/** Copies one field. All the values nested in it share one budget of values and characters. */
class Copier {
  readonly #clean: Cleaner;
  #values = MAX_VALUES;
  #characters = MAX_CHARACTERS;

  constructor(clean: Cleaner) {
    this.#clean = clean;
  }

  copy(value: unknown): FieldValue {
    this.#values--;
    try {
      if (value === null || typeof value === 'boolean') return value;
      if (typeof value === 'function') return this.#text(`[Function ${value.name || 'anonymous'}]`);
      if (typeof value === 'object') return reading(value, () => this.#contents(value));
      const text = this.#text(String(value));
      return Number.isFinite(value) && text === String(value) ? (value as number) : text;
    } catch {
      return '[unreadable]';
    }
  }

  #text(raw: string): string {
    // The text is cleaned before the cut, so that half a secret cannot show, and again after it, because the cut may
    // split a colour code.
    const text = this.#clean(raw);
    const room = Math.max(this.#characters, MAX_ITEMS);
    this.#characters -= text.length;
    const end = this.#clean.inCi ? wordBoundary(text, room) : room;
    if (text.length <= Math.max(room, end) + MARK_LENGTH) return text;
    return `${this.#clean(text.slice(0, end))}[${text.length - end} more characters]`;
  }

  #contents(value: object): FieldValue {
    if (isError(value)) return this.#text(errorText(value, (other) => valueText(this.copy(other))));
    if (ArrayBuffer.isView(value) || value instanceof ArrayBuffer) {
      return this.#text(`[${value.constructor.name} of ${value.byteLength} bytes]`);
    }
    if (value instanceof RegExp) return this.#text(String(value));
    if (Array.isArray(value)) return this.#list(value, value.length);
    if (value instanceof Set || value instanceof Map) return this.#list(value, value.size);
    if ('toJSON' in value && typeof value.toJSON === 'function') return this.copy(value.toJSON() ?? String(value));

    const keys = Object.keys(value);
    if (keys.length === 0 && isResponse(value)) {
      const { status, statusText, url } = value;
      return this.#text(['HTTP', status, statusText, url && `from ${url}`].filter((part) => part !== '').join(' '));
    }
    if (Object.prototype.toString.call(value) === '[object Headers]') {
      return this.copy(Object.fromEntries(value as Headers));
    }
    if (keys.length === 0 && value.toString && value.toString !== Object.prototype.toString) {
      const own = String(value);
      if (!own.startsWith('[object ')) return this.#text(own);
    }
    const entries: [string, FieldValue][] = [];
    for (const key of keys) {
      if (this.#cutsAt(entries.length, keys.length)) break;
      entries.push([this.#text(key), this.copy(readProperty(value, key))]);
    }
    if (entries.length < keys.length) entries.push(['...', `[${keys.length - entries.length} more]`]);
    return Object.fromEntries(entries);
  }

  #list(items: Iterable<unknown>, size: number): FieldValue[] {
    const list: FieldValue[] = [];
    for (const item of items) {
      if (this.#cutsAt(list.length, size)) break;
      list.push(this.copy(item));
    }
    if (list.length < size) list.push(`[${size - list.length} more]`);
    return list;
  }

  /**
   * Whether to stop before this item. The last item is never cut, so that a copy of a copy keeps its `[N more]`
   * marker.
   */
  #cutsAt(index: number, size: number): boolean {
    return index !== size - 1 && (index >= MAX_ITEMS || this.#values <= 0 || this.#characters <= 0);
  }
}
