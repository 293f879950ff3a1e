import { readProperty, toText } from '../model/value';
import type { Origin } from '../rows/origin';

/** Returns what `create` makes. If that throws for a wrong option, the work gets no row, so the ledger is told. */
export function recordingWrongCall<T>(origin: Origin, title: unknown, create: () => T): T {
  try {
    return create();
  } catch (error) {
    const { output, clean } = origin.config.settings;
    // Inside a task the error is that task's to report or to catch.
    if (!origin.context) output.ledger.wrongCall = { path: [toText(title, clean)], error: toText(error, clean) };
    throw error;
  }
}

/** Warns once if a task's result is a `ChildProcess` that has not ended. `instanceof` would have to load its module. */
export function warnOfRunningProcess(origin: Origin, result: unknown): void {
  if (typeof result !== 'object' || result === null || typeof readProperty(result, 'spawnfile') !== 'string')
    return;
  if (readProperty(result, 'exitCode') !== null || readProperty(result, 'signalCode') !== null) return;
  origin.warnOnce(
    "a task's function returned a ChildProcess, which is not waited for: use log.exec, or return a promise of its end",
  );
}
