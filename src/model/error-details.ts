import { isCredential, MASK } from './credentials';
import { splitStack } from './error-place';
import { isError, MAX_CAUSES, MAX_ERRORS, membersOf } from './error-text';
import { customText, hasCustomText } from './objects';
import {
  type Cleaner,
  type FieldValue,
  jsonText,
  limitedText,
  MAX_CHARACTERS,
  MAX_ITEMS,
  readProperty,
  toErrorProperty,
} from './value';

/** A stack repeats its error's message. A longer one is cut there, so that the frames fit into the field. */
const MAX_MESSAGE_IN_STACK = 8192;
/** A list or an object whose JSON is longer than this gets a line for each item. */
const MAX_INLINE = 80;
/** These properties are in the error's text and its stack. */
const SHOWN_ANYWAY = ['name', 'message', 'stack'];

/** An error that was logged, or one that it holds. */
interface Related {
  readonly error: Error;
  /** How a program would reach it: `error.errors[0].cause`. */
  readonly path: string;
  /** What stands before its stack, such as `caused by: `. */
  readonly label: string;
  /** How many members deep it is. A cause is as deep as its error. */
  readonly depth: number;
}

/** `error`, which is called `name`, and the errors that it holds, each once: its members, properties and causes. */
export function relatedErrors(error: Error, name: string): readonly Related[] {
  const found = new Map<Error, Related>();
  const visit = (value: unknown, path: string, label: string, depth: number): void => {
    if (!isError(value) || found.has(value) || found.size >= MAX_ERRORS) return;
    found.set(value, { error: value, path, label, depth });
    const properties = propertiesOf(value);
    for (const [key, inner] of properties) {
      if (key === 'errors') {
        for (const [index, member] of firstMembersOf(value).entries())
          visit(member, `${path}.errors[${index}]`, `errors[${index}]: `, depth + 1);
      }
      if (key === 'cause') visit(inner, `${path}.cause`, 'caused by: ', depth);
      else if (inner !== properties.get('cause')) visit(inner, `${path}.${key}`, `${key}: `, depth + 1);
    }
  };
  visit(error, name, '', 0);
  return [...found.values()];
}

/** The stacks of `errors`, one below the other. */
export function stacksText(errors: readonly Related[], clean: Cleaner): string {
  return errors.map(({ error, label, depth }) => indent(label + stackOf(error, clean), depth)).join('\n');
}

/** The own properties of `errors`, under a heading for each error that has any. Empty if none has. */
export function propertiesText(errors: readonly Related[], clean: Cleaner): string {
  const related = new Set<unknown>(errors.map(({ error }) => error));
  const blocks: string[] = [];
  let room = MAX_CHARACTERS;
  for (const { error, path } of errors) {
    // The errors among them have headings of their own.
    const properties = [...propertiesOf(error)].filter(
      ([key, value]) => !related.has(value) && !(key === 'errors' && hasErrorsAsMembers(error)),
    );
    const references = referencesTo(properties);
    if (properties.length > 0) blocks.push(`${path}:`);
    for (const [index, [key, value]] of properties.entries()) {
      if (index >= MAX_ITEMS || room <= 0) {
        blocks.push(`  [${properties.length - index} more]`);
        break;
      }
      // A property gets half of the room that is left, so that a long `stdout` does not push out `stderr`.
      const copy = isCredential(key, value)
        ? MASK
        : toErrorProperty(value, clean, Math.floor(room / 2), references);
      const block = indent(entryText(`${key}:`, copy), 1);
      room -= block.length;
      blocks.push(block);
    }
  }
  return blocks.join('\n');
}

function stackOf(error: Error, clean: Cleaner): string {
  try {
    const [head, frames] = splitStack(error);
    return head.length > MAX_MESSAGE_IN_STACK
      ? limitedText(head, MAX_MESSAGE_IN_STACK, clean) + frames
      : head + frames;
  } catch {
    return '[unreadable]';
  }
}

/**
 * What `console.log` would show of an error besides its stack: its enumerable properties, its members, and last its
 * cause. Other properties were hidden on purpose, as the unredacted `stdout` of an `ExecError` is.
 */
function propertiesOf(error: Error): Map<string, unknown> {
  try {
    const custom = hasCustomText(error) ? customText(error) : undefined;
    const own = Object.keys(error).filter(
      // An error's custom text cannot be shown, since it repeats the stack. But what it leaves out stays private.
      (key) => !SHOWN_ANYWAY.includes(key) && key !== 'cause' && (custom?.includes(`${key}:`) ?? true),
    );
    const members = 'suppressed' in error ? ['suppressed', 'error'] : ['errors'];
    const entries = [...new Set([...own, ...members, 'cause'])].map(
      (key) => [key, readProperty(error, key)] as const,
    );
    return new Map(entries.filter(([, value]) => value !== undefined));
  } catch {
    return new Map([['...', '[unreadable]']]);
  }
}

function firstMembersOf(error: Error): readonly unknown[] {
  const members = membersOf(error);
  try {
    return members.slice(0, MAX_CAUSES);
  } catch {
    return [];
  }
}

function hasErrorsAsMembers(error: Error): boolean {
  const members = firstMembersOf(error);
  return members.length > 0 && members.every(isError);
}

/** For each large property, the text that refers to it. Errors often hold one twice: `stdout` is also in `output`. */
function referencesTo(properties: readonly (readonly [string, unknown])[]): Map<unknown, string> {
  const isLarge = (value: unknown): boolean =>
    typeof value === 'string'
      ? value.length > MAX_INLINE || value.includes('\n')
      : typeof value === 'object' && !!value;
  return new Map(properties.filter(([, value]) => isLarge(value)).map(([key, value]) => [value, `[see ${key}]`]));
}

/** A value after its `label`: on the same line if it is short, and otherwise indented below. */
function entryText(label: string, value: FieldValue): string {
  if (typeof value === 'string') {
    if (value.slice(0, -1).includes('\n')) return `${label}\n${indent(value.trimEnd(), 1)}`;
    return `${label} ${value !== '' && value === value.trim() ? value : jsonText(value)}`;
  }
  const json = jsonText(value);
  if (value === null || typeof value !== 'object' || json.length <= MAX_INLINE) return `${label} ${json}`;
  const entries = Object.entries(value).filter(([, item]) => Array.isArray(value) || item !== 'undefined');
  const items = entries.map(([key, item]) => entryText(Array.isArray(value) ? '-' : `${key}:`, item));
  const lines = indent(items.join('\n'), 1);
  return label === '-' ? `-${lines.slice(1)}` : `${label}\n${lines}`;
}

function indent(text: string, depth: number): string {
  return depth === 0 ? text : text.replace(/^(?=.)/gm, '  '.repeat(depth));
}
