import { execFileSync, spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { statusOf } from '../runtime/proc';

/** What a program gets to clean up in before it is killed. */
const GRACE_MS = 1000;
const POLL_MS = 20;

/**
 * Asks a process and all that it started to end, and returns their ids. They are looked up one by one because
 * a process group of their own would put them out of the reach of Ctrl-C.
 */
export function terminateTree(pid: number): number[] {
  if (process.platform === 'win32') {
    const { status } = spawnSync('taskkill', ['/pid', `${pid}`, '/t', '/f'], {
      windowsHide: true,
    });
    if (status !== 0) signal([pid], 'SIGKILL');
    return [pid];
  }
  const parents = parentsOfAll();
  const tree = new Set([pid]);
  for (const member of tree) for (const [child, parent] of parents) if (parent === member) tree.add(child);
  signal(tree, 'SIGTERM');
  return [...tree];
}

/** Ends a process and all that it started, by force if need be. */
export async function killTree(pid: number): Promise<void> {
  let left = terminateTree(pid);
  for (let waited = 0; left.length > 0 && waited < 2 * GRACE_MS; waited += POLL_MS) {
    if (waited === GRACE_MS) signal(left.flatMap(terminateTree), 'SIGKILL');
    await new Promise((resolve) => setTimeout(resolve, POLL_MS));
    left = left.filter(isAlive);
  }
}

function signal(pids: Iterable<number>, name: NodeJS.Signals): void {
  for (const pid of pids) {
    try {
      process.kill(pid, name);
    } catch {
      // The process has ended meanwhile, or belongs to another user.
    }
  }
}

function isAlive(pid: number): boolean {
  try {
    process.kill(pid, 0);
  } catch {
    return false;
  }
  // In a container without an init, an orphan that has ended stays in the table for good.
  return statusOf(`${pid}`)[0] !== 'Z';
}

/** Every process with its parent. Small Linux images have no `ps`; other systems, and `--permission`, no /proc. */
function parentsOfAll(): [number, number][] {
  try {
    if (process.platform === 'linux' && statusOf('self').length > 0) {
      const pids = readdirSync('/proc').filter(Number);
      return pids.map((pid) => [Number(pid), Number(statusOf(pid)[1])]);
    }
    const table = execFileSync('ps', ['-A', '-o', 'pid=', '-o', 'ppid='], { stdio: 'pipe' });
    return [...String(table).matchAll(/(\d+) +(\d+)/g)].map(([, pid, parent]) => [Number(pid), Number(parent)]);
  } catch {
    return [];
  }
}
