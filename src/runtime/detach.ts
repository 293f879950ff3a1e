type Method = (this: unknown, ...args: unknown[]) => unknown;

const dispatchers: Record<string, Method> = {};

/**
 * A method that works without its object, as in `promise.then(spinner.success)`, for the object to keep in the method's
 * place. It looks the method up on the class at every call, so that subclasses and spies on the prototype are obeyed.
 * A getter would cost less, but `node:test` and sinon cannot spy on one; a closure would take twice the memory.
 */
export function detached<Detached>(owner: object, name: string): Detached {
  dispatchers[name] ??= function (...args) {
    return Object.getPrototypeOf(this)[name].apply(this, args);
  };
  return dispatchers[name].bind(owner) as Detached;
}
