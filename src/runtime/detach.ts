/**
 * A version of a method that works without `this`, as in `promise.then(spinner.success)`. The object stores it in the
 * method's place. It looks the method up at every call, so that subclasses and spies on the prototype take effect.
 * It is not a getter, because `node:test` and sinon cannot spy on a getter, and `Object.assign` would not copy it.
 *
 * If `hasCopies`, a `this` of the owner's class takes the owner's place. A spy that was copied from a logger to a derived
 * one calls the original with the derived logger as `this`.
 */
export function detached<Detached>(owner: object, name: string, hasCopies = false): Detached {
  return function (this: unknown, ...args: unknown[]): unknown {
    const prototype = Object.getPrototypeOf(owner);
    // `this` can be anything: an event emitter passes itself, for example.
    const isCopy = hasCopies && this !== owner && Object.prototype.isPrototypeOf.call(prototype, this as object);
    return prototype[name].apply(isCopy ? this : owner, args);
  } as Detached;
}
