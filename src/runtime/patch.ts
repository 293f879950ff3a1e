import { SHARED_KEY } from './shared';
import type { Undo } from './timers';

type Method = (this: unknown, ...args: unknown[]) => unknown;

/** Runs in place of a method. `proceed` calls the original with the same receiver and arguments. */
export type Around = (proceed: () => unknown, args: unknown[], receiver: unknown) => unknown;

/** What each of our wrappers carries. Other versions of this package read it, so keep its shape and its key's name. */
interface Wrapping {
  readonly original: Method;
  /** `false` once the patch is undone, after which the wrapper only passes calls on. */
  active: boolean;
  /** Tells the versions apart. 0.1.0 and 0.2.0 do not set it. */
  readonly version?: symbol;
}

const WRAPS: unique symbol = Symbol('wraps');

type Wrapper = Method & { [WRAPS]?: Wrapping };

/** `method`, or what it wraps if it is a wrapper of ours. */
export function unpatched(method: unknown): unknown {
  return (method as Wrapper)[WRAPS]?.original ?? method;
}

/** Whether another version of this package has an active wrapper around `method`, above or below ours. */
export function isPatchedByOtherVersion(method: object): boolean {
  const key = Object.getOwnPropertySymbols(method).find(({ description }) => description === WRAPS.description);
  const wrapping: Wrapping | undefined = key && Reflect.get(method, key);
  if (typeof wrapping?.original !== 'function') return false;
  return (wrapping.active && wrapping.version !== SHARED_KEY) || isPatchedByOtherVersion(wrapping.original);
}

/**
 * Wraps a method until the result is called. If another library has wrapped it since, ours stays in the
 * chain and only passes calls on: putting the original back would remove their wrapper too.
 */
export function patch(target: object, name: string, around: Around): Undo {
  const methods = target as Record<string, Method>;
  // The other library may since have put our inactive wrapper back.
  const original = withoutInactiveWrappers(methods[name] as Wrapper);
  const state: Wrapping = { original, active: true, version: SHARED_KEY };

  function wrapper(this: unknown, ...args: unknown[]): unknown {
    return state.active ? around(() => original.apply(this, args), args, this) : original.apply(this, args);
  }

  (wrapper as Wrapper)[WRAPS] = state;
  // Reflect, because a frozen target should go unpatched rather than throw.
  Reflect.set(target, name, wrapper);
  return () => {
    state.active = false;
    if (methods[name] !== wrapper) return;
    // A wrapper of ours under this one may have been undone first.
    const restored = withoutInactiveWrappers(original);
    if (Object.getPrototypeOf(target)?.[name] === restored) Reflect.deleteProperty(target, name);
    else Reflect.set(target, name, restored);
  };
}

function withoutInactiveWrappers(method: Wrapper): Method {
  return method[WRAPS]?.active === false ? withoutInactiveWrappers(method[WRAPS].original) : method;
}
