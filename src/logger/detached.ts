const NAMES = [
  'debug',
  'info',
  'warn',
  'error',
  'success',
  'fatal',
  'debugf',
  'infof',
  'warnf',
  'errorf',
  'successf',
  'fatalf',
  'ln',
] as const;

type Methods = Record<(typeof NAMES)[number], (this: unknown, ...args: unknown[]) => unknown>;

/**
 * Gives a logger its own logging methods that work without `this`, as in `main().catch(log.fatal)`, and returns them.
 *
 * A derived logger starts as a copy of its parent, so `copied` is what this function returned for the parent. Only
 * those methods are replaced: a spy or a wrapper that the program has put on the parent has to stay on the copy. For
 * the same reason the methods are not bound as in `runtime/detach.ts`, since such a spy calls them with the copy as `this`.
 */
export function detachLogging(logger: object, copied?: readonly unknown[]): unknown[] {
  const methods = logger as Methods;
  const prototype: Methods = Object.getPrototypeOf(logger);
  return NAMES.map((name, index) => {
    function method(this: unknown, ...args: unknown[]): unknown {
      // `this` can be anything: an event emitter passes itself, for example.
      const isLogger = this === logger || Object.prototype.isPrototypeOf.call(prototype, this as object);
      return prototype[name].apply(isLogger ? this : logger, args);
    }
    if (methods[name] === (copied ? copied[index] : prototype[name])) methods[name] = method;
    return method;
  });
}
