import { readProperty } from '../model/value';
import type { Origin } from '../rows/origin';

/** Warns once if a task's result is a `ChildProcess` that has not ended. `instanceof` would have to load its module. */
export function warnOfRunningProcess(origin: Origin, result: unknown): void {
  if (typeof result !== 'object' || result === null || typeof readProperty(result, 'spawnfile') !== 'string')
    return;
  if (readProperty(result, 'exitCode') !== null || readProperty(result, 'signalCode') !== null) return;
  origin.warnOnce(
    "a task's function returned a ChildProcess, which is not waited for: use log.exec, or return a promise of its end",
  );
}
