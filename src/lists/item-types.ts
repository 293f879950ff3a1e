import type { ExecResult } from '../commands/exec-error';
import type { ExecOptions } from '../commands/options';
import type { TaskOptions } from '../tasks/options';
import type { Task } from '../tasks/task';

/** `true` or a reason skips an item. */
export type Skip = boolean | string | null | undefined;

/** The options that decide whether an item of a list runs. */
export interface ItemConditions {
  /** Whether or why to skip it. A function is asked when its turn comes. */
  skip?: Skip | (() => Skip | PromiseLike<Skip>);
  /** `false` leaves it out: no row and no count. A function is asked when its turn comes, and until then it is not shown. */
  enabled?: boolean | undefined | (() => unknown);
}

/** It is declared as a method so that its parameter may be annotated with the type of the item's result. */
type UndoItem<Result> = { undo(result: Result): unknown }['undo'];

/** One task of a list, with any of a task's options. */
export interface TaskItem<T = unknown> extends TaskOptions, ItemConditions {
  /** Its message. */
  title: string;
  /** Its work. */
  run: (task: Task) => T | PromiseLike<T>;
  /** Undoes its work if it has succeeded and the list then fails or is cancelled. It is given the item's result. */
  undo?: UndoItem<T> | undefined;
}

/** A command as an item of a list, with any of `exec`'s options. */
export interface CommandItem extends ExecOptions, ItemConditions {
  /** The program to run. */
  command: string;
  /** Its arguments. */
  args?: readonly string[] | undefined;
  /** Its message. Default: the command line. */
  title?: string | undefined;
  /** Undoes its work if it has succeeded and the list then fails or is cancelled. It is given the command's result. */
  undo?: UndoItem<ExecResult> | undefined;
}

/**
 * Either kind of item. Naming the key of the other kind lets the compiler tell which one an item's `undo` belongs to.
 * An item with both keys is a task.
 */
export type ListItem =
  | (WithOwnUndo<TaskItem> & { command?: undefined })
  | (WithOwnUndo<TaskItem> & { command: unknown })
  | (WithOwnUndo<CommandItem> & { run?: undefined });

/** A program that was written for 0.3 may keep data of its own under the name `undo`, which is ignored. */
type WithOwnUndo<Item> = {
  [Key in keyof Item]: Key extends 'undo'
    ? Item[Key] | string | number | boolean | null | readonly unknown[]
    : Item[Key];
};

/** How a list runs. */
export interface TaskListOptions {
  /** How many items run at a time. Default 1. */
  concurrency?: number | undefined;
  /** Runs all items though some fail, and then rejects with an `AggregateError`. */
  keepGoing?: boolean | undefined;
  /** Cancels the items that run, and leaves the rest not run. */
  signal?: AbortSignal | undefined;
  /** The option `grouped` for each item that does not give its own. */
  grouped?: boolean | undefined;
}

/** What an item gives: its result, or `undefined` if it can be skipped or left out. */
export type TaskResult<Item> = Item extends unknown
  ?
      | (Item extends { run: (task: never) => infer Result } ? Awaited<Result> : ExecResult)
      | (keyof Item & keyof ItemConditions extends never ? never : undefined)
  : never;

/** The results of a list, item by item. */
export type TaskResults<List> = { -readonly [Index in keyof List]: TaskResult<List[Index]> };
