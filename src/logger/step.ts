import { LONG_MS } from '../format/running';
import { formatDuration } from '../format/units';
import { toText } from '../model/value';
import type { Origin } from '../rows/origin';
import { entryOf } from '../runtime/shared';
import { now } from '../runtime/timers';

/** Ends a step. Only the first call counts. */
export interface StepDone {
  /** Restores the padding and logs `completed`. */
  (): void;
  /** Restores the padding and logs `failed`, with the reason. */
  fail(error?: unknown): void;
  /** Restores the padding at the end of a `using` block. It cannot see a throw, so it claims no success. */
  [Symbol.dispose](): void;
}

interface OpenStep {
  readonly origin: Origin;
  /** The padding to go back to. */
  padding: number;
}

/** The open steps, oldest first, by the task that they are in, or outside all tasks by their logger. */
const openSteps = new WeakMap<object, OpenStep[]>();

/** Logs `message` and indents what follows, until the result is called. */
export function startStep(origin: Origin, message: unknown): StepDone {
  const { context } = origin;
  const open = entryOf(openSteps, context ?? origin, () => []);
  const step: OpenStep = { origin, padding: origin.padding(context) };
  const startedAt = now();
  const headingShown = origin.shows('info');
  origin.log('info', message);
  origin.setPadding(context, step.padding + 1);
  open.push(step);

  const end = (outcome: 'success' | 'error' | 'info', error?: unknown): void => {
    const index = open.lastIndexOf(step);
    if (index < 0) return;
    open.splice(index, 1);
    // Concurrent steps end in any order, and a later one must not bring this one's padding back.
    for (const later of open.slice(index)) {
      if (later.origin === origin) later.padding = Math.min(later.padding, step.padding);
    }
    origin.setPadding(context, step.padding);

    const elapsed = now() - startedAt;
    const isLong = elapsed > LONG_MS;
    const fields = { ...(error !== undefined && { error }), ...(isLong && { duration: formatDuration(elapsed) }) };
    if (outcome === 'error') {
      const name = headingShown ? '' : `${toText(message, origin.config.settings.clean)} `;
      origin.log('error', `${name}failed`, fields, outcome);
    } else if (outcome === 'success') origin.log('info', 'completed', fields, outcome);
    else if (isLong) origin.log('info', 'ended', fields);
  };
  return Object.assign(() => end('success'), {
    fail: (error?: unknown) => end('error', error),
    [Symbol.dispose]: () => end('info'),
  });
}
