import { builtin } from '../runtime/builtin';

/** `util.inspect.custom`, which is registered, and so can be had without loading `util`. */
export const CUSTOM: unique symbol = Symbol.for('nodejs.util.inspect.custom');

const WEB_STREAM = /^(Readable|Writable|Transform)Stream$/;
/** An event emitter with one of these methods is a stream, a socket, a server, an HTTP agent or a process. */
const RESOURCE_METHODS = ['pipe', 'destroy', 'close', 'kill'];

/** The name in `[object Name]`. Unlike `instanceof`, it also knows an object from another realm. */
export function tagOf(value: object): string {
  return Object.prototype.toString.call(value).slice('[object '.length, -1);
}

/** Whether an object says what JSON is to hold of it. */
export function hasToJson(value: object): value is { toJSON(): unknown } {
  return 'toJSON' in value && typeof value.toJSON === 'function';
}

/** Whether an object says how `console.log` is to show it, often to hide its private data. */
export function hasCustomText(value: object): boolean {
  return CUSTOM in value && typeof value[CUSTOM] === 'function';
}

/** What `console.log` would show of such an object, but on one line. Strings are left whole for the field's own cut. */
export function customText(value: object): string {
  return builtin('util').inspect(value, {
    breakLength: Infinity,
    compact: true,
    colors: false,
    maxStringLength: null,
  });
}

/** Whether `value` can be awaited. A plain object is data, even if it has a `then`. */
export function isThenable(value: object): boolean {
  return hasMethod(value, 'then') && classOf(value) !== 'Object';
}

/** The name of an object whose contents cannot be listed, such as `[Promise]` or `[Generator]`. */
export function nameOfOpaque(value: object, keys: readonly string[]): string | undefined {
  if (isThenable(value)) return '[Promise]';
  if (keys.length > 0) return undefined;
  if (tagOf(value) !== 'Object') return `[${tagOf(value)}]`;
  const isIterator = hasMethod(value, 'next') || Symbol.iterator in value || Symbol.asyncIterator in value;
  return isIterator ? `[${classOf(value) === 'Object' ? 'Iterator' : classOf(value)}]` : undefined;
}

/** The name of a socket, a stream or a process, whose contents would be pages of Node's internals. */
export function nameOfResource(value: object): string | undefined {
  const isResource = hasMethod(value, 'emit') && RESOURCE_METHODS.some((name) => hasMethod(value, name));
  if (!isResource && !WEB_STREAM.test(tagOf(value))) return undefined;
  // A child process can be all that an error has as its cause, so its name says which one it is and how it ended.
  const { spawnfile, exitCode, signalCode } = value as Record<string, unknown>;
  if (typeof spawnfile !== 'string') return `[${classOf(value)}]`;
  const ending = signalCode ?? (typeof exitCode === 'number' && `exit code ${exitCode}`);
  return `[${classOf(value)} ${spawnfile}${ending ? `, ${ending}` : ''}]`;
}

/** How one of this library's own objects shows in a field and in `console.log`: `[Spinner]`. */
export function nameOfOwn(value: object): string {
  return `[${classOf(value)}]`;
}

function classOf(value: object): string {
  return value.constructor?.name || 'Object';
}

function hasMethod(value: object, name: string): boolean {
  return name in value && typeof (value as Record<string, unknown>)[name] === 'function';
}
