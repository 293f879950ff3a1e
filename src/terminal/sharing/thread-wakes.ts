import { builtin } from '../../runtime/builtin';
import { isNode } from '../../runtime/host';

/**
 * Detects a stop (Ctrl-Z) on Linux. A stop wakes every thread, and Node has one that nothing else wakes. Linux counts
 * how often each thread went to sleep, so one that has not woken proves that there was no stop.
 */
export class ThreadWakes {
  /** Whether Node has its thread that only waits for SIGUSR1, to start the inspector. Some flags turn it off. */
  readonly #hasQuietThread =
    process.platform === 'linux' &&
    isNode() &&
    process.features.inspector &&
    !Reflect.get(process, 'permission') &&
    !`${process.execArgv} ${process.env.NODE_OPTIONS}`.includes('--disable-sigusr1');
  /** How often each thread had gone to sleep at the last check. */
  #sleeps: Map<string, number> | undefined;
  /** A thread that did not wake between the last two checks, and so is the first one to check. */
  #quietThread = '';

  /** Whether the counts have been read successfully. */
  get readable(): boolean {
    return this.#sleeps !== undefined;
  }

  /** Whether every thread has woken since the last call, or `undefined` where that cannot be read. */
  allWoke(): boolean | undefined {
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
    // Node reads UTF-8 in one native call, and any other encoding in several steps.
    const status = builtin('fs').readFileSync(`/proc/self/task/${thread}/status`, 'utf8');
    return Number(/^voluntary_ctxt_switches:\s*(\d+)/m.exec(status)?.[1] ?? 0);
  } catch {
    // The thread has ended.
    return 0;
  }
}
