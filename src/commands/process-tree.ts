import { type ChildProcess, spawnSync } from 'node:child_process';
import { isAlive, listProcesses, outputPipesOf, type ProcessInfo } from '../runtime/processes';
import { wasCtrlCEmulated } from '../terminal/sharing/keyboard';
import { catchesInterrupts, currentInterrupt } from '../work/interrupt';
import { whomToAsk } from './whom-to-ask';
import { signalWitness } from './witness';

const POLL_MS = 20;
/** If a signal has gone to the whole group, a process that does not handle it dies within this time. */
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
  /** The process whose death tells of a signal to our group. Without a witness, the child is the best sign. */
  readonly #witness: ChildProcess;
  readonly #root: number;
  readonly #pipes: string[];
  readonly #warn: (message: string) => void;
  readonly #earlierInterrupt = currentInterrupt();

  /** The child has just started, and has the id `root`. */
  constructor(child: ChildProcess, root: number, warn: (message: string) => void) {
    this.#child = child;
    this.#root = root;
    this.#pipes = outputPipesOf(root);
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
    if (this.#runs) signalAll(withDescendants([this.#root], this.#list()), 'SIGTERM');
  }

  /**
   * Asks each process to end once, kills those that are left after `delay`, and resolves when all are gone.
   * `holdsOutput` tells whether any process still has the command's pipes.
   */
  async end(delay: number, holdsOutput: () => boolean): Promise<void> {
    const { hadCtrlC } = this;
    const child = this.#child;
    const table = this.#list();
    const self = table.find(({ pid }) => pid === process.pid);
    // A signal to the group ends a shell at once, while the server that it has started is still closing.
    const mayHaveOrphans =
      currentInterrupt() !== this.#earlierInterrupt || (child.exitCode === null && !isAlive(this.#root));
    const orphans = mayHaveOrphans
      ? table.filter((each) => each.session === self?.session && this.#writes(each))
      : [];
    let left = withDescendants([...(this.#runs ? [this.#root] : []), ...orphans.map(({ pid }) => pid)], table);
    if (mayHaveOrphans && !hadCtrlC) await pollWhile(() => runs(this.#witness), GROUP_SIGNAL_MS);

    const witnessed = mayHaveOrphans ? this.#witness.signalCode : null;
    // Without a signal to the group the command has worked on during that wait, and may have started more processes.
    if (mayHaveOrphans && !hadCtrlC && !witnessed)
      left = withDescendants(
        left.map(({ pid }) => pid),
        this.#list(),
      );
    const situation = { root: this.#root, self, groupSignal: hadCtrlC ? 'SIGINT' : witnessed } as const;
    const asked = new Set<ProcessInfo>();
    const anyLeft = (): boolean => {
      left = left.filter(({ pid }) => isAlive(pid));
      return left.length > 0;
    };
    // Where orphans cannot be found, their open pipe is the only sign of them.
    const hasUnknownOrphans = (): boolean => mayHaveOrphans && this.#pipes.length === 0 && holdsOutput();
    await pollWhile(() => {
      const mustWait = anyLeft() || hasUnknownOrphans();
      const due = whomToAsk(left, situation).filter((each) => !asked.has(each));
      for (const each of due) asked.add(each);
      signalAll(due, 'SIGTERM');
      return mustWait;
    }, delay);

    if (left.length > 0)
      signalAll(
        withDescendants(
          left.map(({ pid }) => pid),
          this.#list(),
        ),
        'SIGKILL',
      );
    await pollWhile(() => anyLeft() || hasUnknownOrphans(), AFTER_KILL_MS);
    if (hasUnknownOrphans())
      this.#warn('a process that a command has started still runs, and cannot be found to end it');
  }

  get #runs(): boolean {
    return runs(this.#child);
  }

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

function withDescendants(roots: readonly number[], table: readonly ProcessInfo[]): ProcessInfo[] {
  const pids = new Set(roots);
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
