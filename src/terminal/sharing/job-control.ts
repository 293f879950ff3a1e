import { builtin } from '../../runtime/builtin';
import { isNode } from '../../runtime/host';
import type { Undo } from '../../runtime/timers';

/** Nobody stops a job, prints something and resumes it in less time than this. */
const LEAST_STOP_MS = 20;
const OVERSLEPT_MS = 500;

/**
 * Tells whether the process was stopped (Ctrl-Z) since the last look, in which case the shell has moved the
 * cursor. SIGCONT alone comes too late: a due timer runs before its listener, and a busy loop never yields to it.
 */
export class StopDetector {
  /** It is the one that waits for SIGUSR1 to start the inspector, which Node does without if it is told to. */
  readonly #hasQuietThread =
    process.platform === 'linux' &&
    isNode() &&
    process.features.inspector &&
    !Reflect.get(process, 'permission') &&
    !`${process.execArgv} ${process.env.NODE_OPTIONS}`.includes('--disable-sigusr1');
  #lookedAt = -Infinity;
  #signalled = false;
  #signalExpected = false;
  #idleTime = 0;
  #sleeps: Map<string, number> | undefined;
  #witness = '';

  /** Listens for SIGCONT until the result is called. That changes nothing about how the process stops or ends. */
  listen(): Undo {
    // Where the threads tell, it would add nothing, and it is the dearest part of starting a row.
    if (this.#sleeps) return () => {};
    const listener = (): void => {
      this.#signalled = !this.#signalExpected;
      this.#signalExpected = false;
      this.#lookedAt = -Infinity;
    };
    if (process.platform !== 'win32') process.on('SIGCONT', listener);
    return () => {
      process.off('SIGCONT', listener);
      this.#signalExpected = false;
    };
  }

  /** True once for each stop. `ticking` says that a timer was due every frame since the last call. */
  wasStopped(now: number, ticking: boolean): boolean {
    if (now - this.#lookedAt < LEAST_STOP_MS) return false;
    this.#lookedAt = now;
    const seen = this.#allThreadsWoke() ?? this.#overslept(ticking);
    const signalled = this.#signalled;
    this.#signalled = false;
    if (seen && !signalled) this.#signalExpected = true;
    return seen || signalled;
  }

  /**
   * A stop wakes every thread, and Node has one that nothing else wakes. Linux counts how often each went to
   * sleep, so one quiet thread is witness enough that there was no stop. `undefined` where this cannot be read.
   */
  #allThreadsWoke(): boolean | undefined {
    if (!this.#hasQuietThread) return undefined;
    const before = this.#sleeps;
    if (before?.has(this.#witness) && sleepsOf(this.#witness) === before.get(this.#witness)) return false;
    try {
      const threads = builtin('fs').readdirSync('/proc/self/task');
      const sleeps = new Map(threads.map((thread) => [thread, sleepsOf(thread)]));
      const woke = (thread: string): boolean => sleeps.get(thread) !== before?.get(thread);
      const asleep = threads.filter((thread) => (sleeps.get(thread) ?? 0) > 0);
      if (asleep.length === 0) return undefined;
      this.#sleeps = sleeps;
      this.#witness = asleep.findLast((thread) => !woke(thread)) ?? asleep.at(-1) ?? '';
      return before !== undefined && threads.every(woke);
    } catch {
      return undefined;
    }
  }

  /** Blocking work makes a timer late too, but only a stop does so while the event loop is idle. */
  #overslept(ticking: boolean): boolean {
    const before = this.#idleTime;
    this.#idleTime = (performance as { nodeTiming?: { idleTime?: number } }).nodeTiming?.idleTime ?? 0;
    return ticking && this.#idleTime - before > OVERSLEPT_MS;
  }
}

function sleepsOf(thread: string): number {
  try {
    const status = builtin('fs').readFileSync(`/proc/self/task/${thread}/status`, 'latin1');
    return Number(/^voluntary_ctxt_switches:\s*(\d+)/m.exec(status)?.[1] ?? 0);
  } catch {
    return 0;
  }
}
