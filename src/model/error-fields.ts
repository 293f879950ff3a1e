import { propertiesText, relatedErrors, stacksText } from './error-details';
import { placeOfBug } from './error-place';
import { isError, MAX_ERRORS } from './error-text';
import { type Field, NO_FIELDS, type RawField } from './fields';
import { hasCustomText, hasToJson } from './objects';
import { MAX_DEPTH } from './reading';
import { type Cleaner, MAX_ITEMS, MAX_VALUES, toValue } from './value';

/**
 * An error that was logged, with the key of its field. The message has no key. An error inside a list or an object
 * also has its path there, such as `[0].reason`.
 */
export type LoggedError = readonly [key: string | undefined, error: Error, inner?: string];

/** The errors among fields, also those inside lists and objects. Never throws. */
export function errorsAmong(fields: readonly RawField[]): readonly LoggedError[] {
  let search: ErrorSearch | undefined;
  for (const field of fields) {
    if (typeof field[1] !== 'object' || field[1] === null) continue;
    search ??= new ErrorSearch();
    search.inField(field[0], field[1]);
  }
  return search?.found ?? NO_FIELDS;
}

/**
 * `fields`, followed by what explains the `errors` that were logged with them: `at` for a bug, and if `detailed`,
 * which is for debug level, `stack` and `properties`. No field is replaced. Where a name is taken, the error's key
 * goes before it, as it always does for the details of errors other than the message and the field `error`.
 */
export function withErrorFields(
  fields: readonly Field[],
  errors: readonly LoggedError[],
  clean: Cleaner,
  detailed: boolean,
): readonly Field[] {
  if (errors.length === 0) return fields;
  const all = [...fields];
  const add = (name: string, owner: string, text: string | undefined, isPrefixed: boolean): void => {
    if (!text) return;
    let key = isPrefixed ? clean(`${owner}.${name}`) : name;
    while (all.some(([taken]) => taken === key)) key = clean(`${owner}.${key}`);
    all.push([key, toValue(text, clean)]);
  };
  const distinct = mainErrorsFirst(errors);
  for (const [key, error] of distinct) add('at', key ?? 'message', placeOfBug(error), false);
  if (!detailed) return all;
  for (const [key, error] of distinct) {
    const related = relatedErrors(error, key ?? 'error');
    const isPrefixed = key !== undefined && key !== 'error';
    add('stack', key ?? 'message', stacksText(related, clean), isPrefixed);
    add('properties', key ?? 'message', propertiesText(related, clean), isPrefixed);
  }
  return all;
}

/** Each error once, with its whole path as its key. The message comes first and the field `error` second, so that they get the plain names. */
function mainErrorsFirst(errors: readonly LoggedError[]): LoggedError[] {
  const rankOf = ([key]: LoggedError): number => (key === undefined ? 0 : key === 'error' ? 1 : 2);
  const named = errors.map(([key, error, inner]): LoggedError => [inner ? key + inner : key, error]);
  const sorted = named.sort((a, b) => rankOf(a) - rankOf(b));
  return sorted.filter(([, error], index) => sorted.findIndex(([, other]) => other === error) === index);
}

/** Looks for errors in the parts of fields that are shown, and so within the same limits. */
class ErrorSearch {
  readonly found: LoggedError[] = [];
  /** The keys that lead to the value being looked at. They become text only when an error is found. */
  readonly #path: unknown[] = [];
  #valuesLeft = 0;

  inField(key: string, value: object): void {
    this.#valuesLeft = MAX_VALUES;
    this.#visit(key, value);
  }

  #visit(key: unknown, value: unknown): void {
    if (--this.#valuesLeft < 0 || typeof value !== 'object' || value === null) return;
    if (this.#path.length >= MAX_DEPTH || this.found.length >= MAX_ERRORS) return;
    this.#path.push(key);
    try {
      if (isError(value)) this.found.push([String(this.#path[0]), value, pathText(this.#path.slice(1))]);
      else if (!hasCustomText(value)) this.#visitItems(value);
    } catch {
      // The field shows this value as unreadable.
    }
    this.#path.pop();
  }

  #visitItems(value: object): void {
    let index = 0;
    if (Array.isArray(value) || value instanceof Set || value instanceof Map) {
      for (const [key, item] of value.entries()) {
        if (index >= MAX_ITEMS) return;
        this.#visit(value instanceof Map && typeof key === 'string' ? key : index, item);
        index++;
      }
    } else if (!ArrayBuffer.isView(value) && !hasToJson(value)) {
      for (const key of Object.keys(value)) {
        if (index++ >= MAX_ITEMS) return;
        // The copy of the field runs each getter, and a getter may do anything, so it must not run a second time.
        this.#visit(key, Object.getOwnPropertyDescriptor(value, key)?.value);
      }
    }
  }
}

function pathText(keys: readonly unknown[]): string {
  return keys.map((key) => (typeof key === 'number' ? `[${key}]` : `.${key}`)).join('');
}

/** `errors`, without those that had one of these keys, and with `added` in their place. */
export function replaceErrors(
  errors: readonly LoggedError[],
  keys: readonly (string | undefined)[],
  added: readonly LoggedError[],
): readonly LoggedError[] {
  return errors.length === 0 ? added : [...errors.filter(([key]) => !keys.includes(key)), ...added];
}
