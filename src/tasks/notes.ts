import { errorsAmong } from '../model/error-fields';
import type { Field, RawField } from '../model/fields';
import { createRow } from '../model/row';
import { toValue } from '../model/value';
import type { RowControl } from '../rows/row-control';

/** Adds an entry to a task's trail, and returns its text and fields as they are shown. */
export function record(
  control: RowControl,
  attempt: number,
  message: unknown,
  given: readonly RawField[],
): [string, readonly Field[]] {
  const { origin, row } = control;
  const fields = origin.capture(given);
  const { kept, explanations } = origin.trailFields(fields, errorsAmong(given));
  // `toValue` cuts long text, which keeps the trail's memory bounded.
  const text = control.text(toValue(message, origin.config.settings.clean));
  row.trail?.add({ task: row.message, attempt, message: text, fields: kept }, explanations);
  return [text, fields];
}

/** Adds a note to the trail, and publishes it as an event. At debug level it is also logged, as `wording` if that is given. */
export function addNote(
  control: RowControl,
  attempt: number,
  message: unknown,
  given: readonly RawField[],
  wording?: string,
): void {
  const { origin, row } = control;
  const [text, fields] = record(control, attempt, message, given);
  if (!row.running) return;
  origin.logRow({
    ...createRow('line', row, 0),
    level: 'debug',
    message: origin.prefixText(wording ?? text),
    fields,
    errors: errorsAmong(given),
  });
  // The note is published even while the row is paused, because no later event would carry it.
  origin.publish(row, 'note');
}
