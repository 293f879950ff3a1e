import { builtin } from './builtin';

/**
 * The first fields of Linux's `/proc/PID/stat` after the program's name, which may hold any character: the state, the
 * parent, the group, the session, the terminal, and the group that it has in the foreground. Empty if it cannot be read.
 */
export function statusOf(pid: string): string[] {
  try {
    const stat = builtin('fs').readFileSync(`/proc/${pid}/stat`, 'latin1');
    return stat.slice(stat.lastIndexOf(')') + 2).split(' ', 6);
  } catch {
    return [];
  }
}
