import type { Field, RawField } from '../model/fields';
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
  // As a value, because that bounds its length.
  const text = control.text(toValue(message, origin.config.settings.clean));
  row.trail?.add({ task: row.message, attempt, message: text, fields: Object.fromEntries(fields) });
  return [text, fields];
}

/** Adds a note to the trail and reports it: as an event, and at debug level as a line, which may have its own `wording`. */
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
  if (origin.shows('debug')) {
    const line = origin.placeRow('line', row, 0);
    origin.publish(Object.assign(line, { level: 'debug', message: wording ?? text, fields }), 'outcome');
  }
  // Also while the row is paused: no later event would have the note.
  origin.publish(row, 'note');
}
