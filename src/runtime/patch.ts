import type { Undo } from './timers';

type Method = (this: unknown, ...args: unknown[]) => unknown;

/** Stands in for a method. `proceed` calls the original with the same receiver and arguments. */
export type Around = (proceed: () => unknown, args: unknown[], receiver: unknown) => unknown;

/** On each wrapper of ours: what it wraps, and whether it does more than pass calls on. */
const WRAPS: unique symbol = Symbol('wraps');

type Wrapper = Method & { [WRAPS]?: { readonly original: Method; active: boolean } };

/** `method`, or what it wraps if it is a wrapper of ours. */
export function unpatched(method: unknown): unknown {
  return (method as Wrapper)[WRAPS]?.original ?? method;
}

/**
 * Wraps a method until the result is called. If another library has wrapped it since, ours stays in the
 * chain and only passes calls on: putting the original back would remove their wrapper too.
 */
export function patch(target: object, name: string, around: Around): Undo {
  const methods = target as Record<string, Method>;
  // The other library may since have put our idle wrapper back.
  const original = withoutIdleWrappers(methods[name] as Wrapper);
  const state = { original, active: true };

  function wrapper(this: unknown, ...args: unknown[]): unknown {
    return state.active ? around(() => original.apply(this, args), args, this) : original.apply(this, args);
  }

  (wrapper as Wrapper)[WRAPS] = state;
  // Reflect, because a frozen target should go unpatched rather than throw.
  Reflect.set(target, name, wrapper);
  return () => {
    state.active = false;
    if (methods[name] !== wrapper) return;
    // A wrapper of ours under this one may have ended first.
    const restored = withoutIdleWrappers(original);
    if (Object.getPrototypeOf(target)?.[name] === restored) Reflect.deleteProperty(target, name);
    else Reflect.set(target, name, restored);
  };
}

function withoutIdleWrappers(method: Wrapper): Method {
  return method[WRAPS]?.active === false ? withoutIdleWrappers(method[WRAPS].original) : method;
}
