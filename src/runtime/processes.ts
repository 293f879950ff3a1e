import { readdirSync, readFileSync, readlinkSync } from 'node:fs';
import { statusOf } from './proc';
import { outputOf } from './system-tool';

const PS_ARGS = [
  '-Aww',
  ...['pid', 'ppid', 'pgid', 'tty', 'sigignore', 'args'].flatMap((name) => ['-o', `${name}=`]),
];
const PS_LINE = /^ *(\d+) +(\d+) +(\d+) +(\S+) +\S*([\da-f]) +(.*)/gm;

/** A process, as the system lists it. */
export interface ProcessInfo {
  readonly pid: number;
  readonly parent?: number;
  readonly group?: number;
  /** Tells sessions apart. `ps` gives the terminal instead, which a process loses when it leaves its session. */
  readonly session?: string | undefined;
  /** The mask of the signals that it ignores, of which only the lowest four bits are reliable. */
  readonly ignored?: number;
  readonly commandLine?: string;
}

let latestPs: ProcessInfo[] | undefined;

/** Every process, or none if they cannot be listed. Small Linux images have no `ps`, and other systems no /proc. */
export function listProcesses(): ProcessInfo[] {
  try {
    if (process.platform === 'linux' && statusOf('self').length > 0)
      return readdirSync('/proc').filter(Number).map(readProcess);
  } catch {
    // The permission model may allow /proc/self and not the whole of /proc.
  }
  if (process.platform === 'win32') return [];
  if (!latestPs) {
    // `ps` is slow, so commands that are ended together share one answer.
    latestPs = parsePs(outputOf('ps', PS_ARGS));
    queueMicrotask(() => {
      latestPs = undefined;
    });
  }
  return latestPs;
}

/** Reads the table that `ps` prints for `listProcesses`. */
export function parsePs(table: string): ProcessInfo[] {
  return [...table.matchAll(PS_LINE)].map(([, pid, parent, group, session, ignored = '', commandLine = '']) => ({
    pid: Number(pid),
    parent: Number(parent),
    group: Number(group),
    session,
    ignored: Number.parseInt(ignored, 16),
    commandLine,
  }));
}

/** Whether a process still runs. In a container without an init process, an orphan that has ended stays a zombie. */
export function isAlive(pid: number): boolean {
  const [state] = statusOf(`${pid}`);
  try {
    return state ? state !== 'Z' : process.kill(pid, 0);
  } catch {
    return false;
  }
}

/** The names of the sockets and unlinked FIFOs that a process has as its stdout and stderr. Known on Linux only. */
export function outputPipesOf(pid: number): string[] {
  if (process.platform !== 'linux') return [];
  const names = [1, 2].map((descriptor) => unlessGone(() => readlinkSync(`/proc/${pid}/fd/${descriptor}`)));
  return names.filter((name) => /^socket:| \(deleted\)$/.test(name));
}

function readProcess(pid: string): ProcessInfo {
  const status = statusOf(pid);
  return {
    pid: Number(pid),
    parent: Number(status[1]),
    group: Number(status[2]),
    session: status[3],
    ignored: Number(status[30]),
    // This is read only when needed, since the read waits for a process that is stuck in I/O.
    get commandLine() {
      return unlessGone(() => readFileSync(`/proc/${pid}/cmdline`, 'utf8').replaceAll('\0', ' '));
    },
  };
}

function unlessGone(read: () => string): string {
  try {
    return read();
  } catch {
    // The process has ended, or belongs to another user.
    return '';
  }
}
