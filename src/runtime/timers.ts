import { guarded } from './faults';

/** Undoes what the function that returned it set up. */
export type Undo = () => void;

/** The longest delay that Node's timers accept. A longer one would fire after 1 ms. */
const LONGEST_MS = 2 ** 31 - 1;

// These are saved at import. If a program's tests fake them later, a task that needs no time to pass still settles.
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

/** Like `after`, but the event loop polls first: if this thread was blocked, input may be waiting though the time is up. */
export function afterPolling(ms: number, action: () => void): Undo {
  let isWanted = true;
  const stopTimer = after(ms, () => setImmediate(() => isWanted && action()));
  return () => {
    isWanted = false;
    stopTimer();
  };
}

/** Resolves once the event loop has turned, so that due timers and I/O callbacks have run. */
export function nextTurn(): Promise<void> {
  return new Promise((resolve) => setImmediate(resolve));
}

/** Resolves once all pending promise callbacks have run, provided that it is called from one of them. */
export function afterPromises(): Promise<void> {
  // Jest's `enableGlobally` fakes `nextTick` before the import, and the fake would wait for the test to advance its clock.
  return 'clock' in nextTick ? afterManyPromises() : new Promise((resolve) => nextTick(resolve));
}

async function afterManyPromises(): Promise<void> {
  for (let turn = 0; turn < 100; turn++) await undefined;
}
