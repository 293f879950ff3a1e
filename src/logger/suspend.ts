import type { Output } from '../render/output';

/** Runs `action` with the terminal to itself: until it returns or, if it returns a promise, until that settles. */
export function suspend<T>(output: Output, action: () => T): T {
  const release = output.screen.hold('rows');
  let pending = false;
  try {
    const result = action();
    pending = typeof (result as PromiseLike<unknown> | undefined)?.then === 'function';
    // A new promise, so that a rejection which the caller ignores is still reported as unhandled.
    return pending ? (Promise.resolve(result).finally(release) as T) : result;
  } finally {
    if (!pending) release();
  }
}
