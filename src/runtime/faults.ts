import { shared } from './shared';

/** The faults that have been reported. It holds only the first, because one cause tends to throw at every line. */
export function reportedFaults(): unknown[] {
  return shared('faults', () => []);
}

/** Warns on stderr of an error in this library's own code, once. `redact` hides secrets in the warning. Never throws. */
export function reportFault(error: unknown, redact: (text: string) => string = String): void {
  try {
    const faults = reportedFaults();
    if (faults.length > 0) return;
    faults.push(error);
    // Not `process.emitWarning`, which is lost if the program exits in this tick. The console ignores a broken stream.
    console.error(`bullets-log: internal error, so some lines may be unformatted: ${redact(String(error))}`);
  } catch {
    // The stack is used up, or the console itself is broken, so there is no way left to report anything.
  }
}

/** Runs `action`, and reports what it throws: a fault in the output must not crash the program, nor go unnoticed. */
export function guarded(action: () => void): void {
  try {
    action();
  } catch (error) {
    reportFault(error);
  }
}
