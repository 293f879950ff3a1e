import { toText } from '../model/value';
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
