import { spawnSync } from 'node:child_process';

let isRunning = false;

/** What a system tool such as `ps` prints, or '' if it cannot be run. */
export function outputOf(command: string, args: string[], input: number | 'ignore' = 'ignore'): string {
  isRunning = true;
  try {
    return String(spawnSync(command, args, { stdio: [input, 'pipe', 'ignore'], maxBuffer: Infinity }).stdout ?? '');
  } catch {
    // The permission model forbids children.
    return '';
  } finally {
    isRunning = false;
  }
}

/** Whether the child that is starting comes from `outputOf`. The live display ignores it, since it may be drawing. */
export function isSystemTool(): boolean {
  return isRunning;
}
