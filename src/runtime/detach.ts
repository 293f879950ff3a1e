/**
 * A version of a method that works without `this`, as in `promise.then(spinner.success)`. The object stores it in the
 * method's place. It looks the method up at every call, so that subclasses and spies on the prototype take effect.
 * It is not a getter on the class, because `node:test` and sinon cannot spy on a getter as on a method.
 */
export function detached<Detached>(owner: object, name: string): Detached {
  return ((...args: unknown[]) => Object.getPrototypeOf(owner)[name].apply(owner, args)) as Detached;
}
