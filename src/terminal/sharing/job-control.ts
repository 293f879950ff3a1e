import { builtin } from '../../runtime/builtin';
import { isNode } from '../../runtime/host';
import type { Undo } from '../../runtime/timers';

/** The least time between two checks. A person cannot stop a job, print something and resume it this fast. */
const LEAST_STOP_MS = 20;
/** An event loop that was idle this long, although a timer was due every frame, must have been stopped. */
const OVERSLEPT_MS = 500;

/**
 * Tells whether the process was stopped (Ctrl-Z) since the last check, in which case the shell has moved the
 * cursor. SIGCONT alone comes too late: a due timer runs before its listener, and a busy loop never yields to it.
 */
export class StopDetector {
  /** Whether Node has its thread that only waits for SIGUSR1, to start the inspector. Some flags turn it off. */
  readonly #hasQuietThread =
    process.platform === 'linux' &&
    isNode() &&
    process.features.inspector &&
    !Reflect.get(process, 'permission') &&
    !`${process.execArgv} ${process.env.NODE_OPTIONS}`.includes('--disable-sigusr1');
  #checkedAt = -Infinity;
  #signalled = false;
  /** Whether a stop was detected before its SIGCONT came, which then must not count as a second one. */
  #signalExpected = false;
  #idleTime = 0;
  /** How often each thread had gone to sleep at the last check. */
  #sleeps: Map<string, number> | undefined;
  /** A thread that did not wake between the last two checks, and so is the first one to check. */
  #quietThread = '';

  /** Listens for SIGCONT until the result is called. That changes nothing about how the process stops or ends. */
  listen(): Undo {
    // Where /proc shows a stop, the listener adds nothing, and it is the costliest part of starting a row.
    if (this.#sleeps) return () => {};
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
    const seen = this.#allThreadsWoke() ?? this.#idledTooLong(ticking);
    const signalled = this.#signalled;
    this.#signalled = false;
    if (seen && !signalled) this.#signalExpected = true;
    return seen || signalled;
  }

  /**
   * A stop wakes every thread, and Node has one that nothing else wakes. Linux counts how often each went to
   * sleep, so one thread that has not woken proves that there was no stop. `undefined` where this cannot be read.
   */
  #allThreadsWoke(): boolean | undefined {
    if (!this.#hasQuietThread) return undefined;
    const before = this.#sleeps;
    if (before?.has(this.#quietThread) && sleepsOf(this.#quietThread) === before.get(this.#quietThread))
      return false;
    const threads = listThreads();
    const sleeps = new Map(threads.map((thread) => [thread, sleepsOf(thread)]));
    const woke = (thread: string): boolean => sleeps.get(thread) !== before?.get(thread);
    const asleep = threads.filter((thread) => (sleeps.get(thread) ?? 0) > 0);
    if (asleep.length === 0) return undefined;
    this.#sleeps = sleeps;
    this.#quietThread = asleep.findLast((thread) => !woke(thread)) ?? asleep.at(-1) ?? '';
    return before !== undefined && threads.every(woke);
  }

  /** Blocking work makes a timer late too, but only a stop does so while the event loop is idle. */
  #idledTooLong(ticking: boolean): boolean {
    const before = this.#idleTime;
    this.#idleTime = (performance as { nodeTiming?: { idleTime?: number } }).nodeTiming?.idleTime ?? 0;
    return ticking && this.#idleTime - before > OVERSLEPT_MS;
  }
}

function listThreads(): string[] {
  try {
    return [...builtin('fs').readdirSync('/proc/self/task')];
  } catch {
    // /proc is not mounted, may not be read, or is hidden by a mock of `fs`.
    return [];
  }
}

/** How often a thread has gone to sleep. */
function sleepsOf(thread: string): number {
  try {
    const status = builtin('fs').readFileSync(`/proc/self/task/${thread}/status`, 'latin1');
    return Number(/^voluntary_ctxt_switches:\s*(\d+)/m.exec(status)?.[1] ?? 0);
  } catch {
    // The thread has ended.
    return 0;
  }
}
