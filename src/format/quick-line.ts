import { openingOf } from './fields';
import { isPlain } from './sanitize';

/**
 * The commonest line of a log, made without a row: no colour, and nothing but plain text, numbers and booleans.
 * It is what `formatLine` would give, newline added. For any other line it is `undefined`.
 */
export function quickLine(lead: string, message: unknown, fields: unknown): string | undefined {
  if (typeof message !== 'string' || !isPlain(message)) return undefined;
  if (fields === undefined) return `${lead}${message}\n`;
  let line = lead + message;
  let count = 0;
  try {
    if (Object.getPrototypeOf(fields) !== Object.prototype) return undefined;
    for (const key in fields) {
      const value = (fields as Record<string, unknown>)[key];
      const opening = openingOf(key);
      if (!opening.plain || !isShortValue(value) || !Object.hasOwn(fields, key)) return undefined;
      line += (count++ === 0 ? opening.first : opening.next) + value;
    }
  } catch {
    return undefined;
  }
  return line + (count === 0 ? '\n' : ')\n');
}

function isShortValue(value: unknown): boolean {
  if (typeof value === 'string') return value.length <= 1024 && isPlain(value);
  return typeof value === 'number' || typeof value === 'boolean';
}
