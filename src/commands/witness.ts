import { type ChildProcess, spawn } from 'node:child_process';
import type { Socket } from 'node:net';

let latest: ChildProcess | undefined;

/**
 * An idle shell in our process group, if one can be had. A signal does not say whether it went to the whole group, and
 * a command may handle it and live on. This shell handles none, so its `signalCode` tells what the group has got.
 * All commands share it. It ends with this process, which closes its stdin.
 */
export function signalWitness(): ChildProcess | undefined {
  if (latest?.exitCode === null && latest.signalCode === null) return latest;
  if (process.platform === 'win32') return undefined;
  try {
    // The last word is only for a person who finds this process in `ps`.
    const args = ['-c', 'read line', 'bullets-log-signal-witness'];
    const shell = spawn('/bin/sh', args, { cwd: '/', env: {}, stdio: ['pipe', 'ignore', 'ignore'] });
    shell.on('error', () => {}).unref();
    (shell.stdin as Socket).unref?.();
    latest = shell.pid ? shell : undefined;
  } catch {
    // The system has no process or descriptor to spare.
    latest = undefined;
  }
  return latest;
}
