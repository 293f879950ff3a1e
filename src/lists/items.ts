import { invalid } from '../model/validate';
import { findUnknownOptions, type OptionNames, TASK_OPTIONS } from '../rows/option-names';
import type { TaskOptions } from '../rows/options';
import type { Origin } from '../rows/origin';
import { checkSignal } from '../rows/row-control';
import { checkTaskOptions } from '../tasks/check-options';
import type { Task } from '../tasks/task';
import { FunctionRun } from '../tasks/task-run';
import { type Job, TaskList } from './list';

/** `true` or a reason skips an item. */
export type Skip = boolean | string | null | undefined;

/** One task of a list, with any of a task's options. */
export interface TaskItem<T = unknown> extends TaskOptions {
  /** Its message. */
  title: string;
  /** Its work. */
  run: (task: Task) => T | PromiseLike<T>;
  /** Whether or why to skip it. A function is asked when its turn comes. */
  skip?: Skip | (() => Skip | PromiseLike<Skip>);
}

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

/** What an item gives: its result, or `undefined` if it can be skipped. */
export type TaskResult<Item> = Item extends { run: (task: never) => infer Result }
  ? Awaited<Result> | ('skip' extends keyof Item ? undefined : never)
  : never;

/** The results of a list, item by item. */
export type TaskResults<List> = { -readonly [Index in keyof List]: TaskResult<List[Index]> };

const LIST_OPTIONS: OptionNames<TaskListOptions> = { concurrency: 1, keepGoing: 1, signal: 1, grouped: 1 };
const ITEM_OPTIONS: OptionNames<TaskItem> = { ...TASK_OPTIONS, title: 1, run: 1, skip: 1 };

/** Runs a caller's list. Throws for a wrong item or option, before anything has run. */
export function runTasks(origin: Origin, items: readonly TaskItem[], options: TaskListOptions): Promise<unknown[]> {
  const { concurrency = 1 } = options;
  if (!Array.isArray(items)) throw invalid('list', items, 'an array of { title, run }');
  if (typeof concurrency !== 'number' || !(concurrency >= 1))
    throw invalid('concurrency', concurrency, 'a number of 1 or more');
  checkSignal(options.signal);
  findUnknownOptions(options, LIST_OPTIONS, (warning) => origin.warnOnce(warning));
  const jobs = items.map((item: TaskItem, index): Job => {
    if (typeof item?.run !== 'function') throw invalid(`run of item ${index}`, item?.run, 'a function');
    if (item.title === undefined) throw invalid(`title of item ${index}`, item.title, 'a string');
    checkTaskOptions(item);
    return { title: item.title, begin: () => begin(origin, item, options.grouped) };
  });
  return new TaskList(origin, jobs, options).run();
}

function begin(origin: Origin, item: TaskItem, grouped: boolean | undefined): ReturnType<Job['begin']> {
  const skip = ask(item);
  if (skip && typeof skip !== 'object') return { skipped: reasonIn(skip) };
  // An answer that takes time is waited for under the item's row, where it can be seen and cancelled.
  const afterAnswer = async (task: Task): Promise<unknown> => {
    const answer = await skip;
    task.signal.throwIfAborted();
    return answer ? task.skip(reasonIn(answer)) : item.run(task);
  };
  const options = grouped ? { ...item, grouped: item.grouped ?? true } : item;
  const run = new FunctionRun(
    origin,
    item.title,
    options,
    ITEM_OPTIONS,
    skip ? afterAnswer : (task) => item.run(task),
  );
  return { run, result: run.start() };
}

function ask(item: TaskItem): Skip | PromiseLike<Skip> {
  try {
    return typeof item.skip === 'function' ? item.skip() : item.skip;
  } catch (error) {
    return Promise.reject(error);
  }
}

function reasonIn(skip: unknown): string | undefined {
  return typeof skip === 'string' ? skip : undefined;
}
