import type { Undo } from '../../runtime/timers';
import { ThreadWakes } from './thread-wakes';

/** The least time between two checks. A person cannot stop a job, print something and resume it this fast. */
const LEAST_STOP_MS = 20;
/** An event loop that was idle this long, although a timer was due every frame, must have been stopped. */
const OVERSLEPT_MS = 500;

/**
 * Tells whether the process was stopped (Ctrl-Z) since the last check, in which case the shell has moved the
 * cursor. SIGCONT alone comes too late: a due timer runs before its listener, and a busy loop never yields to it.
 */
export class StopDetector {
  readonly #wakes = new ThreadWakes();
  #checkedAt = -Infinity;
  #signalled = false;
  /** Whether a stop was detected before its SIGCONT came, which then must not count as a second one. */
  #signalExpected = false;
  #idleTime = 0;

  /** Listens for SIGCONT until the result is called. That changes nothing about how the process stops or ends. */
  listen(): Undo {
    // Where /proc shows a stop, the listener adds nothing, and it is the costliest part of starting a row.
    if (this.#wakes.readable) return () => {};
    const listener = (): void => {
      this.#signalled = !this.#signalExpected;
      this.#signalExpected = false;
      this.#checkedAt = -Infinity;
    };
    if (process.platform !== 'win32') process.on('SIGCONT', listener);
    return () => {
      process.off('SIGCONT', listener);
      this.#signalExpected = false;
    };
  }

  /** True once for each stop. `ticking` says that a timer was due every frame since the last call. */
  wasStopped(now: number, ticking: boolean): boolean {
    if (now - this.#checkedAt < LEAST_STOP_MS) return false;
    this.#checkedAt = now;
    const seen = this.#wakes.allWoke() ?? this.#idledTooLong(ticking);
    const signalled = this.#signalled;
    this.#signalled = false;
    if (seen && !signalled) this.#signalExpected = true;
    return seen || signalled;
  }

  /** Blocking work makes a timer late too, but only a stop does so while the event loop is idle. */
  #idledTooLong(ticking: boolean): boolean {
    const before = this.#idleTime;
    this.#idleTime = (performance as { nodeTiming?: { idleTime?: number } }).nodeTiming?.idleTime ?? 0;
    return ticking && this.#idleTime - before > OVERSLEPT_MS;
  }
}
