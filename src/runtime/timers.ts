import { guarded } from './faults';

/** Undoes what the function that returned it set up. */
export type Undo = () => void;

/** Node takes a longer delay than this for 1 ms. */
const LONGEST_MS = 2 ** 31 - 1;

// Taken now, so that fake timers in a program's tests cannot hold up a task that has no time to wait for.
const { setImmediate } = globalThis;
const { nextTick } = process;

/** Milliseconds on the monotonic clock. */
export function now(): number {
  return performance.now();
}

/** Calls `action` every `ms`, without keeping the process alive. */
export function every(ms: number, action: () => void): Undo {
  const timer = setInterval(() => guarded(action), Math.min(ms, LONGEST_MS));
  timer.unref?.();
  return () => clearInterval(timer);
}

/** Calls `action` once, after `ms`. The process waits for it. */
export function after(ms: number, action: () => void): Undo {
  const timer = setTimeout(action, Math.min(ms, LONGEST_MS));
  return () => clearTimeout(timer);
}

/** Resolves once the event loop has turned, so that timers and I/O have had their say. */
export function nextTurn(): Promise<void> {
  return new Promise((resolve) => setImmediate(resolve));
}

/** Called from a promise's reaction, resolves once all the reactions that are due have run. */
export function afterPromises(): Promise<void> {
  return new Promise((resolve) => nextTick(resolve));
}
