import { isError, stackText } from './error-text';
import type { Field, RawField } from './fields';
import { type Cleaner, toValue } from './value';

/** An error that was logged, with the key of its field. The message has no key. */
export type LoggedError = readonly [key: string | undefined, error: Error];

/** The errors among fields. */
export function errorsAmong(fields: readonly RawField[]): readonly LoggedError[] {
  const error = fields.find(([key]) => key === 'error')?.[1];
  return isError(error) ? [['error', error]] : [];
}

/** `fields`, followed by what explains the `errors` that were logged with them. `detailed` is for debug level. */
export function withErrorFields(
  fields: readonly Field[],
  errors: readonly LoggedError[],
  clean: Cleaner,
  detailed: boolean,
): readonly Field[] {
  const error = errors.at(-1)?.[1];
  if (!error || !detailed) return fields;
  const stack: Field = ['stack', toValue(stackText(error), clean)];
  return fields.some(([key]) => key === 'stack')
    ? fields.map((field) => (field[0] === 'stack' ? stack : field))
    : [...fields, stack];
}
