import { oneLine } from '../format/sanitize';
import { toText } from '../model/value';
import type { Origin } from '../rows/origin';
import { checkTaskOptions, TASK_OPTIONS } from '../tasks/options';
import { TaskRow } from '../tasks/task-row';
import type { CommandItem, TaskItem } from './item-types';

/** The options that a row can find wrong. `total` is not read, because it may be a getter that needs an earlier item. */
const ROW_OPTIONS = ['animation', 'color', 'delay', 'signal', 'style', 'template', 'unit'] as const;

/** Throws for a wrong option of an item. Those of its row may be wrong as long as the item does not run. */
export function checkItem(origin: Origin, item: TaskItem | CommandItem, title: unknown): void {
  checkTaskOptions(item);
  // Released programs may have a member of this name for their own use, so it does not throw.
  if (item.undo && typeof item.undo !== 'function')
    origin.warnOnce('the option "undo" takes a function, and anything else is ignored');

  const { skip } = item;
  const enabled = item.enabled ?? true;
  if (!enabled || (skip && typeof skip !== 'function')) return;
  try {
    checkRowOptions(origin, item);
  } catch (error) {
    if (!skip && typeof enabled !== 'function') throw error;
    const { clean } = origin.config.settings;
    origin.warnOnce(`"${oneLine(toText(title, clean))}" will fail if it runs: ${toText(error, clean)}`);
  }
}

/** Making a row is what checks these options. This one is never shown. */
function checkRowOptions(origin: Origin, item: TaskItem | CommandItem): void {
  if (ROW_OPTIONS.every((name) => item[name] === undefined)) return;
  new TaskRow(origin, '', Object.fromEntries(ROW_OPTIONS.map((name) => [name, item[name]])), TASK_OPTIONS);
}
