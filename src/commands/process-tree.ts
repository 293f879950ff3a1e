import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync, readlinkSync } from 'node:fs';
import { statusOf } from '../runtime/proc';
import { outputOf } from '../runtime/system-tool';

const POLL_MS = 20;
/** A process in uninterruptible I/O outlives even SIGKILL, so the wait for it has a limit. */
const AFTER_KILL_MS = 1000;

// This is saved at import: a real process takes real time to end, even if a program's tests fake the timers.
const { setTimeout } = globalThis;

/** Asks a process and its descendants to end, without waiting for them. */
export function terminateTree(pid: number): void {
  signalAll(treeOf([pid]), 'SIGTERM');
}

/**
 * Asks processes and their descendants to end, kills those that are left after `delay`, and resolves when all are gone.
 * Those that Ctrl-C has reached get no SIGTERM, because many programs take a second signal as an order to quit by force.
 */
export async function killTree(roots: readonly number[], delay: number, afterCtrlC: boolean): Promise<void> {
  const tree = treeOf(roots);
  // Ctrl-C misses a program that has made a process group of its own, as `timeout` does.
  signalAll(afterCtrlC && roots.every(isInOurGroup) ? tree.filter(ignoresCtrlC) : tree, 'SIGTERM');
  const left = await survivorsAfter(delay, tree);
  signalAll(treeOf(left), 'SIGKILL');
  await survivorsAfter(AFTER_KILL_MS, left);
}

/** The name of the socket or unlinked FIFO that a process has as its stdout. Known on Linux only. */
export function outputPipeOf(pid: number): string | undefined {
  try {
    return /^socket:.*|.* \(deleted\)$/.exec(readlinkSync(`/proc/${pid}/fd/1`))?.[0];
  } catch {
    return undefined;
  }
}

/** The processes in our group that write to `pipe`. This finds a command's children even after their parent has died. */
export function writersTo(pipe: string): number[] {
  const pids = parentsOfAll().map(([pid]) => pid);
  return pids.filter((pid) => isInOurGroup(pid) && outputPipeOf(pid) === pipe);
}

/** Where there is no /proc to ask, every process counts as a member. */
function isInOurGroup(pid: number): boolean {
  const group = statusOf(`${pid}`)[2];
  return group === undefined || group === statusOf('self')[2];
}

/** Processes and their descendants. A process group would be simpler, but Ctrl-C would not reach it. */
function treeOf(roots: readonly number[]): number[] {
  // `taskkill` finds the descendants itself.
  const parents = process.platform === 'win32' || roots.length === 0 ? [] : parentsOfAll();
  const tree = new Set(roots);
  for (const member of tree) for (const [child, parent] of parents) if (parent === member) tree.add(child);
  return [...tree];
}

function signalAll(pids: readonly number[], signal: NodeJS.Signals): void {
  for (const pid of pids) {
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

async function survivorsAfter(ms: number, pids: readonly number[]): Promise<readonly number[]> {
  let left = pids;
  for (let waited = 0; left.length > 0 && waited < ms; waited += POLL_MS) {
    await new Promise((resolve) => setTimeout(resolve, POLL_MS));
    left = left.filter(isAlive);
  }
  return left;
}

function isAlive(pid: number): boolean {
  try {
    process.kill(pid, 0);
  } catch {
    return false;
  }
  // In a container without an init process, an orphan that has ended stays a zombie for good.
  return statusOf(`${pid}`)[0] !== 'Z';
}

/** A shell makes the jobs that a script starts with `&` ignore SIGINT, so they still need SIGTERM. Known on Linux only. */
function ignoresCtrlC(pid: number): boolean {
  try {
    // The mask is in hexadecimal, and SIGINT is the bit with the value 2 in its last digit.
    return /^SigIgn:.*[2367abef]$/m.test(readFileSync(`/proc/${pid}/status`, 'latin1'));
  } catch {
    return false;
  }
}

/** Every process with its parent. Small Linux images have no `ps`; other systems, and `--permission`, no /proc. */
function parentsOfAll(): [number, number][] {
  try {
    if (process.platform === 'linux' && statusOf('self').length > 0) {
      const pids = readdirSync('/proc').filter(Number);
      return pids.map((pid) => [Number(pid), Number(statusOf(pid)[1])]);
    }
  } catch {
    // The permission model may allow /proc/self and not the whole of /proc.
  }
  const table = outputOf('ps', ['-A', '-o', 'pid=', '-o', 'ppid=']);
  return [...table.matchAll(/(\d+) +(\d+)/g)].map(([, pid, parent]) => [Number(pid), Number(parent)]);
}
