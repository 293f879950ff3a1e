type Method = (this: unknown, ...args: unknown[]) => unknown;

/** It names itself, which a spy that copies its properties does not. */
type Detachable = Method & { self?: Method };

/**
 * Lets the methods with these names work without their object, as in `promise.catch(log.error)`. Each stays a
 * method of the class and is looked up at every call, so that subclasses and spies on the prototype are obeyed.
 */
export function allowDetached<T extends object>(owner: T, names: readonly (keyof T & string)[]): void {
  const prototype: Record<string, Method> = Object.getPrototypeOf(owner);
  const Class = prototype.constructor as Method;
  for (const name of names) {
    const detachable: Detachable = function (...args) {
      // An event emitter passes itself as `this`; a spy that a derived logger has inherited passes that logger.
      return (prototype[name] as Method).apply(this instanceof Class ? this : owner, args);
    };
    detachable.self = detachable;
    (owner as Record<string, Method>)[name] = detachable;
  }
}

/** Whether `method` is one that `allowDetached` has made, rather than a program's own. */
export function isDetachable(method: unknown): boolean {
  return typeof method === 'function' && (method as Detachable).self === method;
}
