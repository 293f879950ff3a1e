import { nameOf } from '../format/line';
import { shorten } from '../format/shorten';
import { formatEntry } from '../format/trail';
import { isInside, type Row } from '../model/row';
import type { Style } from '../model/style';
import type { RowControl } from '../rows/row-control';
import { TaskTimeoutError } from './timeout-error';

/** The message names at most this many subtasks, and this many notes. */
const NAMED = 3;
const MAX_NOTE = 200;

/** The error for a task that has run out of time. It says where the task was stuck. */
export function timeoutErrorFor({ row: task, origin }: RowControl, timeout: number): TaskTimeoutError {
  const { output, style } = origin.config.settings;
  const inside = [...output.running].filter((row) => isInside(row, task));
  const owners = new Set(inside.map((row) => row.owner));
  const innermost = inside.filter((row) => !owners.has(row));
  // Notes of earlier attempts are left out. They include those attempts' timeout messages, which would nest without end.
  const entries = [task, ...inside]
    .flatMap(({ trail }) => trail?.numbered.filter(([, entry]) => entry.attempt === trail.attempt) ?? [])
    .sort(([a], [b]) => a - b);

  let message = `"${nameOf({ message: task.message, style })}" timed out after ${timeout} ms`;
  if (innermost.length > 0)
    message += ` while running ${innermost
      .slice(0, NAMED)
      .map((row) => pathOf(row, task, style))
      .join(', ')}`;
  if (innermost.length > NAMED) message += ` and ${innermost.length - NAMED} more`;
  const notes = entries.slice(-NAMED).map(([, entry]) => briefly(formatEntry(entry), style));
  if (notes.length > 0) message += `; last notes: ${notes.join('; ')}`;
  return new TaskTimeoutError(message, timeout);
}

/** The start of cleaned text, on one line and without colours. */
export function briefly(text: string, style: Style): string {
  return shorten(text, MAX_NOTE, style);
}

function pathOf(row: Row, task: Row, style: Style): string {
  const name = `"${nameOf({ message: row.message, style })}"`;
  return row.owner && row.owner !== task ? `${pathOf(row.owner, task, style)} > ${name}` : name;
}
