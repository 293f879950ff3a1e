import { builtin } from './builtin';
import { outputOf } from './system-tool';

/**
 * The fields of Linux's `/proc/PID/stat` after the program's name, which may hold any character. They begin with the state,
 * the parent, the group, the session, the terminal, and the group that it has in the foreground. Empty if it cannot be read.
 */
export function statusOf(pid: string): string[] {
  try {
    const stat = builtin('fs').readFileSync(`/proc/${pid}/stat`, 'utf8');
    return stat.slice(stat.lastIndexOf(')') + 2).split(' ');
  } catch {
    // The process has ended, or there is no /proc.
    return [];
  }
}

/** Whether this process belongs to the job in its terminal's foreground. Without a terminal, or on Windows, it is unknown. */
export function isInForeground(): boolean | undefined {
  if (process.platform === 'win32') return undefined;
  const status = process.platform === 'linux' ? statusOf('self') : [];
  const askPs = (): string[] =>
    outputOf('ps', ['-o', 'pgid=', '-o', 'tpgid=', '-p', `${process.pid}`])
      .trim()
      .split(/\s+/);
  const [own, inFront] = status.length > 0 ? [status[2], status[5]] : askPs();
  return Number(inFront) > 0 ? own === inFront : undefined;
}
