import { errorsAmong } from '../model/error-fields';
import type { RawField } from '../model/fields';
import { createRow, type Row } from '../model/row';
import { toValue } from '../model/value';
import type { RowControl } from '../rows/row-control';

/** Adds an entry to a task's trail, and returns what a line about it would say. */
export function record(
  control: RowControl,
  attempt: number,
  message: unknown,
  given: readonly RawField[],
): Pick<Row, 'message' | 'fields' | 'errors'> {
  const { origin, row } = control;
  const fields = origin.capture(given);
  const errors = errorsAmong(given);
  const { kept, explanations } = origin.trailFields(fields, errors);
  // `toValue` cuts long text, which keeps the trail's memory bounded.
  const text = control.text(toValue(message, origin.config.settings.clean));
  row.trail?.add({ task: row.message, attempt, message: text, fields: kept }, explanations);
  return { message: text, fields, errors };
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
  const note = record(control, attempt, message, given);
  if (!row.running) return;
  // Most notes reach no destination, so their line is not built.
  if (origin.shows('debug'))
    origin.logRow({
      ...createRow('line', row, 0),
      ...note,
      level: 'debug',
      message: origin.prefixText(wording ?? note.message),
    });
  // The note is published even while the row is paused, because no later event would carry it.
  origin.publish(row, 'note');
}
