import { tookText } from '../format/line';
import { formatElapsed } from '../format/units';
import { readFields } from '../model/fields';
import type { Row } from '../model/row';
import type { Origin } from '../rows/origin';
import { entryOf } from '../runtime/shared';
import { now } from '../runtime/timers';
import { isReported } from '../work/causes';

/** Ends a step. Only the first call counts. */
export interface StepDone {
  /** Restores the padding and logs `completed`. */
  (): void;
  /** Restores the padding and logs `failed`, with the reason. */
  fail(error?: unknown): void;
  /** Restores the padding at the end of a `using` block. It cannot see a throw, so it claims no success. */
  [Symbol.dispose](): void;
}

/** How a step ended, if that is known. */
type StepOutcome = 'success' | 'error' | undefined;

interface OpenStep {
  readonly origin: Origin;
  /** The padding to go back to. */
  padding: number;
}

/** The open steps, oldest first. The key is the task that they are in, or outside any task their logger. */
const openSteps = new WeakMap<object, OpenStep[]>();

/** Logs `message` and indents what follows, until the result is called. */
export function startStep(origin: Origin, message: unknown): StepDone {
  const { context } = origin;
  const open = entryOf(openSteps, context ?? origin.paddingOwner, () => []);
  const step: OpenStep = { origin: origin.paddingOwner, padding: origin.padding(context) };
  const startedAt = now();
  const heading = origin.filledRow('line', 'info', message);
  heading.step = 'start';
  origin.publish(heading, 'outcome');
  origin.setPadding(context, step.padding + 1);
  open.push(step);

  const end = (outcome: StepOutcome, error?: unknown): void => {
    const index = open.lastIndexOf(step);
    if (index < 0) return;
    open.splice(index, 1);
    // Concurrent steps can end in any order. A later step must not restore padding that this one added.
    for (const later of open.slice(index)) {
      if (later.origin === step.origin) later.padding = Math.min(later.padding, step.padding);
    }
    origin.setPadding(context, step.padding);
    logEnd(origin, heading, now() - startedAt, outcome, error);
  };
  return Object.assign(() => end('success'), {
    fail: (error?: unknown) => end('error', error),
    [Symbol.dispose]: () => end(undefined),
  });
}

/** Runs `action` at the padding from before the open steps. A throw leaves its step open, and the summary is not part of it. */
export function outsideSteps<T>(origin: Origin, action: () => T): T {
  const { context } = origin;
  const padding = origin.padding(context);
  const first = openSteps.get(context ?? origin.paddingOwner)?.find((step) => step.origin === origin.paddingOwner);
  origin.setPadding(context, Math.min(padding, first?.padding ?? padding));
  try {
    return action();
  } finally {
    origin.setPadding(context, padding);
  }
}

function logEnd(origin: Origin, heading: Row, elapsed: number, outcome: StepOutcome, error: unknown): void {
  const { style, clean } = origin.config.settings;
  const isLong = elapsed > style.durations;
  const onlyTook = style.tookLines && outcome !== 'error';
  const fields = {
    ...(error !== undefined && { error }),
    ...(isLong && !onlyTook && { duration: formatElapsed(elapsed) }),
  };
  const message = outcome === 'error' ? 'failed' : outcome ? 'completed' : 'ended';
  const row = origin.filledRow('line', outcome === 'error' ? 'error' : 'info', message, readFields(fields));
  row.outcome = outcome;
  row.step = { title: clean(heading.message), elapsed: Math.round(elapsed) };
  row.heading = heading;
  if (isReported(error)) row.explained = true;
  if (onlyTook)
    Object.assign(row, {
      message: origin.prefixText(tookText(elapsed, style)),
      padding: row.padding + 1,
      fields: [],
      errors: [],
    });
  if (!isLong && (outcome === undefined || onlyTook)) row.countedOnly = true;
  origin.publish(row, 'outcome');
}
