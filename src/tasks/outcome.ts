import { formatTrail } from '../format/trail';
import { mergeFields } from '../model/fields';
import type { Row } from '../model/row';
import { mergeTrails } from '../model/trail';
import { toText } from '../model/value';
import type { RowControl } from '../rows/row-control';
import { isAbortError } from '../work/abort-error';
import type { Causes } from '../work/causes';
import { interruptIn } from '../work/interrupt';

/** Gives the row of a failed task as much of `error` as its subtasks have not printed. */
export function describeFailure({ row, origin }: RowControl, error: unknown, causes: Causes): void {
  if (causes.isPassedOn(error)) row.explained = true;
  if (causes.isPrinted(error)) return;
  const text = toText(error, origin.config.settings.clean, (cause) => causes.isPrinted(cause));
  row.fields = mergeFields(row.fields, [['error', text]]);
  origin.addStack(row, error);
}

/** Ends a task's row as cancelled. It gives the reason only if that came `bySignal`: otherwise another row does. */
export function endAsCancelled(control: RowControl, reason: unknown, bySignal: boolean): void {
  const { row } = control;
  if (row.outcome === 'cancelled') return;
  // `abort()` without an argument makes an AbortError, whose message adds nothing.
  if (bySignal) row.reason = isAbortError(reason) ? interruptIn(reason)?.signal : control.text(reason);
  row.explained = !bySignal || undefined;
  control.end('cancelled');
}

/** The trail of a failed task, as the lines under it. */
export function trailLinesOf({ trail }: Row): string[] | undefined {
  return trail?.numbered.length ? formatTrail(mergeTrails([trail]), trail.attempt) : undefined;
}
