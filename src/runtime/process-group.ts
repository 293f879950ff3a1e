import { spawnSync } from 'node:child_process';
import { statusOf } from './proc';

/** Whether this process belongs to the job that its terminal has in the foreground. Not for Windows. */
export function isInForeground(): boolean {
  const [, , own, , , inFront] = statusOf('self');
  if (own !== undefined) return own === inFront;
  try {
    const { stdout } = spawnSync('ps', ['-o', 'pgid=', '-o', 'tpgid=', '-p', `${process.pid}`]);
    return /^\s*(\d+)\s+\1\s*$/.test(String(stdout));
  } catch {
    // Node's permission model may forbid children.
    return false;
  }
}
