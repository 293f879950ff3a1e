import { existsSync, readFileSync } from 'node:fs';
import { expect } from 'vitest';
import { pass, sleep } from './loggers';

export const never = () => new Promise(() => {});

export const raise = (error) => {
  throw error;
};

/** Stands in for a server on the fake clock: a task that runs until it is cancelled, and then takes `ms` to end. */
export const slowToEnd = (log, ms) => log.task('server', never, { rollback: () => sleep(ms) });

/** Lets `ms` of fake time pass, and gives what the promise resolved or rejected with. */
export async function settled(promise, ms = 0) {
  const outcome = promise.catch((error) => error);
  await pass(ms);
  return outcome;
}

/** What a promise that must reject rejects with. */
export const failure = (promise) =>
  promise.then(
    () => expect.unreachable(),
    (error) => error,
  );

/**
 * The end of a script with a trap: it waits for a job, which makes the file `ready`. The job has to say so itself,
 * because until it has started a program it still has the script's trap, and would swallow a signal.
 */
export const WAIT_WHEN_READY = "sh -c ': > ready; exec sleep 60' & wait";

export const sh = (log, script, options) => log.exec('sh', ['-c', script], { message: 'run', ...options });
export const node = (log, code, options) =>
  log.exec(process.execPath, ['-e', code], { message: 'run', ...options });

export function isAlive(pid) {
  try {
    process.kill(pid, 0);
    return !existsSync('/proc') || !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, 'utf8'));
  } catch {
    return false;
  }
}
