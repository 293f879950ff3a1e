import { CommandRun } from '../commands/exec';
import { closeInput } from '../commands/input';
import { EXEC_OPTIONS } from '../commands/options';
import { checkCommand, titleOf } from '../commands/program';
import { invalid } from '../model/validate';
import type { OptionNames } from '../rows/option-names';
import type { Origin } from '../rows/origin';
import type { Locate } from '../runtime/call-site';
import { TASK_OPTIONS } from '../tasks/options';
import { FunctionRun, type TaskRun } from '../tasks/task-run';
import { checkItem } from './check-item';
import { isListed } from './conditions';
import type { CommandItem, ItemConditions, TaskItem } from './item-types';

const TASK_ITEM_OPTIONS: OptionNames<TaskItem> = {
  ...TASK_OPTIONS,
  title: 1,
  run: 1,
  skip: 1,
  enabled: 1,
  undo: 1,
};
const COMMAND_ITEM_OPTIONS: OptionNames<CommandItem> = {
  ...EXEC_OPTIONS,
  title: 1,
  command: 1,
  args: 1,
  skip: 1,
  enabled: 1,
  undo: 1,
};

/** An item of a list, once it has been checked. */
export interface Job {
  readonly title: unknown;
  readonly item: ItemConditions;
  /** Whether it has a row while it waits. This is decided once, though the item's `enabled` may change later. */
  readonly isListed: boolean;
  readonly undo: ((result: unknown) => unknown) | undefined;
  createRun(): TaskRun<unknown>;
  /** Closes what the item was given to read. A list that fails calls this, because the item may never have run. */
  close?(): void;
}

/** The job of the item at `index`, which is a function. `grouped` is the list's option. Throws for a wrong item. */
export function taskJob(origin: Origin, item: TaskItem, index: number, grouped: boolean | undefined): Job {
  if (typeof item?.run !== 'function')
    throw invalid(`run of item ${index}`, item?.run, 'a function, or a command in its place');
  if (item.title === undefined) throw invalid(`title of item ${index}`, item.title, 'a string');
  const createRun = (): TaskRun<unknown> =>
    new FunctionRun(origin, item.title, withGrouped(item, grouped), TASK_ITEM_OPTIONS, (task) => item.run(task));
  return jobOf(origin, item, item.title, createRun);
}

/** The job of an item that is a command. `grouped` is the list's option. Throws for a wrong item. */
export function commandJob(origin: Origin, item: CommandItem, locate: Locate, grouped: boolean | undefined): Job {
  const options = { ...withGrouped(item, grouped), message: item.title ?? item.message };
  const command = checkCommand(item.command, item.args ?? [], options);
  const title = titleOf(command, origin.config.settings.clean);
  const createRun = (): TaskRun<unknown> => new CommandRun(origin, command, COMMAND_ITEM_OPTIONS, locate);
  return { ...jobOf(origin, item, title, createRun), close: () => closeInput(item.input) };
}

function jobOf(origin: Origin, item: TaskItem | CommandItem, title: unknown, createRun: Job['createRun']): Job {
  checkItem(origin, item, title);
  return {
    title,
    item,
    isListed: isListed(item),
    undo: typeof item.undo === 'function' ? (item.undo.bind(item) as Job['undo']) : undefined,
    createRun(): TaskRun<unknown> {
      try {
        return createRun();
      } catch (error) {
        // An item that might have been skipped, or was changed after the start, can still have a wrong option.
        return new FunctionRun(origin, title, {}, TASK_OPTIONS, () => Promise.reject(error));
      }
    },
  };
}

function withGrouped<Item extends TaskItem | CommandItem>(item: Item, grouped: boolean | undefined): Item {
  return grouped ? { ...item, grouped: item.grouped ?? true } : item;
}
