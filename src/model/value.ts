import { errorText, isError } from './error-text';

/** A field's value once it is logged: a bounded copy that JSON can hold. */
export type FieldValue = string | number | boolean | null | FieldValue[] | { [key: string]: FieldValue };

/** Makes a caller's text fit to show. */
export interface Cleaner {
  (text: string): string;
  /** Whether it hides secrets, in which case even a number has to pass through it. */
  readonly redacts: boolean;
}

const MAX_DEPTH = 8;
const MAX_ITEMS = 100;
const MAX_VALUES = 1000;
const MAX_CHARACTERS = 65_536;
/** Text that is over by less than its mark would add is left whole. */
const MARK_LENGTH = 40;

/** A bounded copy of any value at all. Never throws, and marks every cut. */
export function toValue(value: unknown, clean: Cleaner): FieldValue {
  if (typeof value === 'string' && value.length <= MAX_CHARACTERS) return clean(value);
  if (typeof value === 'number' && Number.isFinite(value) && !clean.redacts) return value;
  return new Copier(clean).copy(value);
}

/** A value as it reads on a line. */
export function valueText(value: FieldValue): string {
  if (typeof value === 'string') return value;
  return typeof value === 'object' ? JSON.stringify(value) : `${value}`;
}

/** Any value as a message. Text is never cut. */
export function toText(value: unknown, clean: Cleaner, isKnown?: (cause: unknown) => boolean): string {
  if (typeof value === 'string') return clean(value);
  return clean(errorText(value, (other) => valueText(toValue(other, clean)), isKnown));
}

/** `source[key]`, or a note of what its getter threw. */
export function readProperty(source: object, key: string | number): unknown {
  try {
    return (source as Record<string, unknown>)[key];
  } catch (error) {
    return `[threw: ${errorText(error, () => 'not an error')}]`;
  }
}

/** Copies one field, within one budget. */
class Copier {
  readonly #ancestors: object[] = [];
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
      if (typeof value === 'object') return this.#object(value);
      const text = this.#text(String(value));
      return Number.isFinite(value) && text === String(value) ? (value as number) : text;
    } catch {
      return '[unreadable]';
    }
  }

  #text(raw: string): string {
    // Cleaned before the cut, so that half a secret cannot show; and after, in case it splits a colour code.
    const text = this.#clean(raw);
    const room = Math.max(this.#characters, MAX_ITEMS);
    this.#characters -= text.length;
    if (text.length <= room + MARK_LENGTH) return text;
    return `${this.#clean(text.slice(0, room))}[${text.length - room} more characters]`;
  }

  #object(value: object): FieldValue {
    if (this.#ancestors.includes(value)) return '[Circular]';
    if (this.#ancestors.length >= MAX_DEPTH) return '[too deep]';
    this.#ancestors.push(value);
    try {
      return this.#contents(value);
    } finally {
      this.#ancestors.pop();
    }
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

  /** A single last item takes the place of the mark, so copying a copy changes nothing. */
  #cutsAt(index: number, size: number): boolean {
    return index !== size - 1 && (index >= MAX_ITEMS || this.#values <= 0 || this.#characters <= 0);
  }
}
