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
  // `toValue` cuts long text, which keeps the trail's memory bounded.
  const text = control.text(toValue(message, origin.config.settings.clean));
  row.trail?.add({ task: row.message, attempt, message: text, fields: Object.fromEntries(fields) });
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
  if (origin.shows('debug')) {
    const line = origin.placeRow('line', row, 0);
    origin.publish(Object.assign(line, { level: 'debug', message: wording ?? text, fields }), 'outcome');
  }
  // The note is published even while the row is paused, because no later event would carry it.
  origin.publish(row, 'note');
}
