import { type ChildProcess, spawnSync } from 'node:child_process';
import { isAlive, listProcesses, outputPipesOf, type ProcessInfo } from '../runtime/processes';
import { wasCtrlCEmulated } from '../terminal/sharing/keyboard';
import { catchesInterrupts, currentInterrupt } from '../work/interrupt';
import { whomToAsk } from './whom-to-ask';
import { signalWitness } from './witness';

const POLL_MS = 20;
/** A signal to the whole group has reached all its members within this time. */
const GROUP_SIGNAL_MS = 100;
/** The signals that interrupt, and the codes with which a shell passes on that its command has died of one. */
const ENDED_BY_INTERRUPT: readonly unknown[] = ['SIGHUP', 'SIGINT', 'SIGTERM', 129, 130, 143];
/** A process in uninterruptible I/O outlives even SIGKILL, so the wait for it has a limit. */
const AFTER_KILL_MS = 1000;

// This is saved at import: a real process takes real time to end, even if a program's tests fake the timers.
const { setTimeout } = globalThis;

/** A child and its descendants. A process group would be simpler, but Ctrl-C would not reach it. */
export class ProcessTree {
  readonly #child: ChildProcess;
  readonly #root: ProcessInfo;
  /** The process whose death tells of a signal to our group. Without a witness, the child is the best sign. */
  readonly #witness: ChildProcess;
  readonly #pipes: string[];
  readonly #warn: (message: string) => void;
  readonly #earlierInterrupt = currentInterrupt();

  /** The child has just started, and has the id `pid`. */
  constructor(child: ChildProcess, pid: number, warn: (message: string) => void) {
    this.#child = child;
    this.#root = { pid };
    this.#pipes = outputPipesOf(pid);
    this.#warn = warn;
    this.#witness = (catchesInterrupts() && signalWitness()) || child;
  }

  /** Whether Ctrl-C has been pressed, and has reached the child. */
  get hadCtrlC(): boolean {
    return !this.#earlierInterrupt && currentInterrupt()?.isCtrlC === true && !wasCtrlCEmulated();
  }

  /**
   * Call this when the child has exited. If a signal has ended it, this waits briefly for an interrupt: the same signal
   * may be on its way to us, and then the command was cancelled and has not failed.
   */
  async awaitLateInterrupt(): Promise<void> {
    const { signalCode, exitCode } = this.#child;
    if (catchesInterrupts() && ENDED_BY_INTERRUPT.includes(signalCode ?? exitCode))
      await pollWhile(() => !currentInterrupt(), GROUP_SIGNAL_MS);
  }

  /**
   * Asks all processes to end, without waiting for them. Those that pass the signal on are asked too, since there is
   * no later chance: a watcher would live on, and npm would go on to its next script.
   */
  terminate(): void {
    if (runs(this.#child)) signalAll(withDescendants([this.#root], this.#list()), 'SIGTERM');
  }

  /**
   * Asks each process to end once, kills those that are left after `delay`, and resolves when all are gone.
   * `holdsOutput` tells whether any process still has the command's pipes.
   */
  async end(delay: number, holdsOutput: () => boolean): Promise<void> {
    const table = this.#list();
    const self = table.find(({ pid }) => pid === process.pid);
    // A signal to the group ends a shell at once, while the server that it has started is still closing.
    const suspectsSignal = this.#suspectsSignal();
    const orphans = table.filter((each) => suspectsSignal && each.session === self?.session && this.#writes(each));
    let left = withDescendants(runs(this.#child) ? [this.#root, ...orphans] : orphans, table);

    let groupSignal: NodeJS.Signals | null = this.hadCtrlC ? 'SIGINT' : null;
    if (suspectsSignal && !groupSignal) {
      await pollWhile(() => runs(this.#witness), GROUP_SIGNAL_MS);
      groupSignal = this.#witness.signalCode;
      // Without a signal the command has worked on during that wait, and may have started more processes.
      if (!groupSignal) left = withDescendants(left, this.#list());
    }

    // Where orphans cannot be found, their open pipe is the only sign of them.
    const hasUnknownOrphans = (): boolean => suspectsSignal && this.#pipes.length === 0 && holdsOutput();
    const anyLeft = (): boolean => {
      left = left.filter(({ pid }) => isAlive(pid));
      return left.length > 0 || hasUnknownOrphans();
    };
    const asked = new Set<ProcessInfo>();
    // Some processes are asked only once others have gone, so each round decides anew.
    await pollWhile(() => {
      if (!anyLeft()) return false;
      const due = whomToAsk(left, { root: this.#root.pid, self, groupSignal }).filter((each) => !asked.has(each));
      for (const each of due) asked.add(each);
      signalAll(due, 'SIGTERM');
      return true;
    }, delay);

    if (left.length > 0) signalAll(withDescendants(left, this.#list()), 'SIGKILL');
    await pollWhile(anyLeft, AFTER_KILL_MS);
    if (hasUnknownOrphans())
      this.#warn('a process that a command has started still runs, and cannot be found to end it');
  }

  /** Whether a signal may have gone to our group: we have been interrupted, or the child is dead and has no exit code. */
  #suspectsSignal(): boolean {
    const hasBeenKilled = this.#child.exitCode === null && !isAlive(this.#root.pid);
    return hasBeenKilled || currentInterrupt() !== this.#earlierInterrupt;
  }

  /** Whether a process has one of the child's pipes as its stdout or stderr. */
  #writes({ pid }: ProcessInfo): boolean {
    return outputPipesOf(pid).some((pipe) => this.#pipes.includes(pipe));
  }

  #list(): ProcessInfo[] {
    const table = listProcesses();
    // Windows needs no list, since `taskkill` finds the descendants itself.
    if (table.length === 0 && process.platform !== 'win32')
      this.#warn('ps cannot be run, so the processes that a command has started may outlive it');
    return table;
  }
}

function runs(child: ChildProcess): boolean {
  return child.exitCode === null && child.signalCode === null;
}

function withDescendants(roots: readonly ProcessInfo[], table: readonly ProcessInfo[]): ProcessInfo[] {
  const pids = new Set(roots.map(({ pid }) => pid));
  // The loop also visits what it adds.
  for (const member of pids) for (const { pid, parent } of table) if (parent === member) pids.add(pid);
  return [...pids].map((pid) => table.find((each) => each.pid === pid) ?? { pid });
}

function signalAll(processes: readonly ProcessInfo[], signal: NodeJS.Signals): void {
  for (const { pid } of processes) {
    if (process.platform === 'win32' && taskkill(pid)) continue;
    try {
      process.kill(pid, signal);
    } catch {
      // The process has ended meanwhile, or belongs to another user.
    }
  }
}

/** Windows cannot ask a console program to end, so this kills the whole tree. Returns whether it has worked. */
function taskkill(pid: number): boolean {
  return spawnSync('taskkill', ['/pid', `${pid}`, '/t', '/f'], { windowsHide: true }).status === 0;
}

/** Calls `condition` at once, and then again until it is false or `ms` have passed. */
async function pollWhile(condition: () => boolean, ms: number): Promise<void> {
  for (let waited = 0; condition() && waited < ms; waited += POLL_MS)
    await new Promise((resolve) => setTimeout(resolve, POLL_MS));
}
