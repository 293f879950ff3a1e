import { isCredential, keyInList, MASK, maskCredentials } from './credentials';
import { wordBoundary } from './cut';
import { errorText, isError } from './error-text';
import { customText, hasCustomText, hasToJson, nameOfOpaque, nameOfResource, tagOf } from './objects';
import { reading } from './reading';

/** A field's value once it is logged: a bounded copy that JSON can hold. */
export type FieldValue = string | number | boolean | null | FieldValue[] | { [key: string]: FieldValue };

/** Sanitizes a caller's text, and hides the secrets in it. */
export interface Cleaner {
  (text: string): string;
  /** `mayBeInNumbers` says that numbers must be cleaned too, because a secret could be a part of one. */
  readonly secrets: { readonly mayBeInNumbers: boolean; redact(text: string): string };
  /** Whether the text may reach a CI service, so that it must be cut only at white space. */
  readonly inCi: boolean;
}

/** The limits for one field: items in one list or object, values in all, and characters in all. */
export const MAX_ITEMS = 100;
export const MAX_VALUES = 1000;
export const MAX_CHARACTERS = 65_536;
/** In an error's text, a cause or a member that is only data gets about this many characters. */
const BRIEF_CHARACTERS = 200;
/** A larger buffer is not decoded, since all of its text would have to be searched for secrets. */
const MAX_DECODED_BYTES = 2 ** 26;
/** About the length of `[N more characters]`. Text is not cut if that marker would make it longer. */
const MARK_LENGTH = 40;

/** Copies any value, within the limits above. Never throws, and leaves a marker wherever it cuts. */
export function toValue(value: unknown, clean: Cleaner): FieldValue {
  // The common cases need no Copier, which saves 10% of the benchmark's simple line.
  if (typeof value === 'string' && value.length <= MAX_CHARACTERS) return clean(value);
  if (typeof value === 'number' && Number.isFinite(value) && !clean.secrets.mayBeInNumbers) return value;
  return new Copier(clean).copy(value);
}

/**
 * Copies one of an error's properties, with a budget of `characters`. Credentials are masked, sockets and processes
 * are only named, and a buffer of text is decoded. A part that is among `shownElsewhere` gives the text found there.
 */
export function toErrorProperty(
  value: unknown,
  clean: Cleaner,
  characters: number,
  shownElsewhere?: ReadonlyMap<unknown, string>,
): FieldValue {
  return new PropertyCopier(clean, characters, shownElsewhere).copy(value);
}

/** A colour or a link as JSON spells it. An escaped backslash is matched too, so that what follows it is no escape. */
const ESCAPED_STYLE = /\\\\|\\u001b(?:\[[\d;:]*m|\]8;(?:[^\\"]|\\[\\"])*(?:\\u0007|\\u001b\\\\))/g;

/** A copied value as text. */
export function valueText(value: FieldValue): string {
  if (typeof value === 'string') return value;
  return typeof value === 'object' ? jsonText(value) : `${value}`;
}

/** A copied value as JSON, in which the colours and links of its strings still work. */
export function jsonText(value: FieldValue): string {
  const json = JSON.stringify(value);
  if (!json.includes('\\u001b')) return json;
  return json.replace(ESCAPED_STYLE, (code) => (code === '\\\\' ? code : JSON.parse(`"${code}"`)));
}

/** `raw` cleaned, and cut with a marker after about `room` characters. */
export function limitedText(raw: string, room: number, clean: Cleaner): string {
  // The text is cleaned before the cut, so that half a secret cannot show, and again after it, because the cut may
  // split a colour code.
  const text = clean(raw);
  const end = clean.inCi ? wordBoundary(text, room) : room;
  if (text.length <= Math.max(room, end) + MARK_LENGTH) return text;
  return `${clean(text.slice(0, end))}[${text.length - end} more characters]`;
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
  return clean(
    isError(value) ? reading(value, () => describeError(value, clean, isKnown)) : valueText(toValue(value, clean)),
  );
}

function describeError(error: Error, clean: Cleaner, isKnown?: (cause: unknown) => boolean): string {
  const describeOther = (other: unknown): string => {
    if (typeof other !== 'object') return valueText(toValue(other, clean));
    const text = valueText(toErrorProperty(other, clean, BRIEF_CHARACTERS));
    if (text.length <= BRIEF_CHARACTERS) return text;
    const start = text.slice(0, BRIEF_CHARACTERS);
    // A CI service masks only whole secrets. JSON may have no white space to cut at, so a quote ends a word too.
    return `${clean(clean.inCi ? start.replace(/[\s"]?[^\s"]*$/, '') : start)}...`;
  };
  return errorText(error, describeOther, isKnown);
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
  #characters: number;

  constructor(clean: Cleaner, characters = MAX_CHARACTERS) {
    this.#clean = clean;
    this.#characters = characters;
  }

  copy(value: unknown): FieldValue {
    this.#values--;
    try {
      if (value === null || typeof value === 'boolean') return value;
      if (typeof value === 'function') return this.text(`[Function ${value.name || 'anonymous'}]`);
      if (typeof value === 'object') return reading(value, () => this.contents(value));
      const text = this.text(String(value));
      return Number.isFinite(value) && text === String(value) ? (value as number) : text;
    } catch {
      return '[unreadable]';
    }
  }

  /** Copies a value that stands under `key`. */
  protected copyUnder(_key: unknown, value: unknown): FieldValue {
    return this.copy(value);
  }

  protected text(raw: string): string {
    const text = limitedText(raw, Math.max(this.#characters, MAX_ITEMS), this.#clean);
    this.#characters -= text.length;
    return text;
  }

  protected contents(value: object): FieldValue {
    if (isError(value)) return this.text(describeError(value, this.#clean));
    if (ArrayBuffer.isView(value) || value instanceof ArrayBuffer) {
      return this.text(`[${value.constructor.name} of ${value.byteLength} bytes]`);
    }
    // Node's own types among these have a custom text too, but it is longer.
    const tag = tagOf(value);
    if (value instanceof RegExp || tag === 'URLSearchParams') return this.text(String(value));
    if (tag === 'Headers') return this.copy(Object.fromEntries(value as Headers));
    if (tag === 'Request') return this.text(`${(value as Request).method} ${(value as Request).url}`);

    const isCustom = hasCustomText(value);
    if (!isCustom && Array.isArray(value)) return this.#list(value, value.length);
    if (!isCustom && (value instanceof Set || value instanceof Map)) return this.#list(value, value.size);
    if (hasToJson(value)) return this.copy(value.toJSON() ?? String(value));

    const keys = Object.keys(value);
    if (keys.length === 0 && isResponse(value)) {
      const { status, statusText, url } = value;
      return this.text(['HTTP', status, statusText, url && `from ${url}`].filter((part) => part !== '').join(' '));
    }
    if (isCustom) return this.text(customText(value));
    if (keys.length === 0 && value.toString && value.toString !== Object.prototype.toString) {
      const own = String(value);
      if (!own.startsWith('[object ')) return this.text(own);
    }
    const name = nameOfOpaque(value, keys);
    return name ? this.text(name) : this.#object(value, keys);
  }

  #object(value: object, keys: readonly string[]): FieldValue {
    const entries: [string, FieldValue][] = [];
    for (const key of keys) {
      if (this.#cutsAt(entries.length, keys.length)) break;
      entries.push([this.text(key), this.copyUnder(key, readProperty(value, key))]);
    }
    if (entries.length < keys.length) entries.push(['...', `[${keys.length - entries.length} more]`]);
    return Object.fromEntries(entries);
  }

  #list(items: Iterable<unknown>, size: number): FieldValue[] {
    const list: FieldValue[] = [];
    for (const item of items) {
      if (this.#cutsAt(list.length, size)) break;
      list.push(this.copyUnder(keyInList(list.at(-1), size), item));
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

/** Copies what an error holds. The caller did not choose that data, and an HTTP client puts its whole request there. */
class PropertyCopier extends Copier {
  readonly #shownElsewhere: ReadonlyMap<unknown, string> | undefined;

  constructor(clean: Cleaner, characters: number, shownElsewhere?: ReadonlyMap<unknown, string>) {
    super(clean, characters);
    this.#shownElsewhere = shownElsewhere;
  }

  protected override copyUnder(key: unknown, value: unknown): FieldValue {
    if (isCredential(key, value)) return MASK;
    return this.copy(this.#shownElsewhere?.get(value) ?? value);
  }

  protected override text(raw: string): string {
    // The logger's secrets go first. A mask over a part of one would leave the rest to be read.
    return maskCredentials(super.text(raw));
  }

  protected override contents(value: object): FieldValue {
    const text = nameOfResource(value) ?? decoded(value);
    return text === undefined ? super.contents(value) : this.text(text);
  }
}

/** The text in a buffer, such as the output of `execSync`. Like git, this takes an early zero byte for binary data. */
function decoded(value: object): string | undefined {
  const isText =
    Buffer.isBuffer(value) && value.length <= MAX_DECODED_BYTES && !value.subarray(0, 8000).includes(0);
  return isText ? value.toString() : undefined;
}
