/**
 * A function that lets these methods of an object work without it, as in `promise.then(spinner.success)`. What it puts
 * on the object looks the method up on the class at every call, so that subclasses and spies on the prototype are
 * obeyed. A getter would cost less, but `node:test` and sinon cannot spy on one.
 */
export function detaching<T extends object>(...names: (keyof T & string)[]): (owner: T) => void {
  const dispatchers = names.map((name) => ({
    name,
    dispatch(this: unknown, ...args: unknown[]): unknown {
      return Object.getPrototypeOf(this)[name].apply(this, args);
    },
  }));
  return (owner) => {
    for (const { name, dispatch } of dispatchers) (owner as Record<string, unknown>)[name] = dispatch.bind(owner);
  };
}
