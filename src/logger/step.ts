import { LONG_MS } from '../format/running';
import { formatDuration } from '../format/units';
import type { Origin } from '../rows/origin';
import { now } from '../runtime/timers';

/** Ends a step. Only the first call counts. */
export interface StepDone {
  /** Restores the padding and logs `completed`. */
  (): void;
  /** Restores the padding and logs `failed`, with the reason. */
  fail(error?: unknown): void;
  /** Completes the step at the end of a `using` block. */
  [Symbol.dispose](): void;
}

/** Logs `message` and indents what follows, until the result is called. */
export function startStep(origin: Origin, message: unknown): StepDone {
  const { context } = origin;
  const padding = origin.padding(context);
  const startedAt = now();
  let open = true;
  origin.log('info', message);
  origin.setPadding(context, padding + 1);

  const end = (failure?: { error?: unknown }): void => {
    if (!open) return;
    open = false;
    origin.setPadding(context, padding);
    const elapsed = now() - startedAt;
    const fields = { ...failure, ...(elapsed > LONG_MS && { duration: formatDuration(elapsed) }) };
    if (failure) origin.log('error', 'failed', fields, 'error');
    else origin.log('info', 'completed', fields, 'success');
  };
  return Object.assign(() => end(), {
    fail: (error?: unknown) => end(error === undefined ? {} : { error }),
    [Symbol.dispose]: () => end(),
  });
}
