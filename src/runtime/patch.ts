import type { Undo } from './timers';

type Method = (this: unknown, ...args: unknown[]) => unknown;

/** Stands in for a method. `proceed` calls the original with the same receiver and arguments. */
export type Around = (proceed: () => unknown, args: unknown[], receiver: unknown) => unknown;

/** Wrappers that could not come off, with what each of them wraps. */
const abandoned = new WeakMap<Method, Method>();

/**
 * Wraps a method until the result is called. If another library has wrapped it since, ours stays in the
 * chain and only passes calls on: putting the original back would remove their wrapper too.
 */
export function patch(target: object, name: string, around: Around): Undo {
  const methods = target as Record<string, Method>;
  const found = methods[name] as Method;
  const original = abandoned.get(found) ?? found;
  const inherited = Object.getPrototypeOf(target)?.[name] === original;
  let active = true;

  function wrapper(this: unknown, ...args: unknown[]): unknown {
    return active ? around(() => original.apply(this, args), args, this) : original.apply(this, args);
  }

  // Reflect, because a frozen target should go unpatched rather than throw.
  Reflect.set(target, name, wrapper);
  return () => {
    active = false;
    if (methods[name] !== wrapper) abandoned.set(wrapper, original);
    else if (inherited) Reflect.deleteProperty(target, name);
    else Reflect.set(target, name, original);
  };
}
