import { CommandRun } from '../commands/exec';
import { closeInput } from '../commands/input';
import { EXEC_OPTIONS } from '../commands/options';
import { checkCommand, titleOf } from '../commands/program';
import { invalid } from '../model/validate';
import { toText } from '../model/value';
import { findUnknownOptions, type OptionNames } from '../rows/option-names';
import type { Origin } from '../rows/origin';
import { checkSignal } from '../rows/row-control';
import { callSite, type Locate } from '../runtime/call-site';
import { TASK_OPTIONS } from '../tasks/options';
import { FunctionRun } from '../tasks/task-run';
import { checkItem } from './check-item';
import type { CommandItem, TaskItem, TaskListOptions } from './item-types';
import { type Job, TaskList } from './list';

const LIST_OPTIONS: OptionNames<TaskListOptions> = {
  concurrency: 1,
  keepGoing: 'switch',
  signal: 1,
  grouped: 'switch',
};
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

/** Runs a caller's list. Throws for a wrong item or option, before anything has run. */
export function runTasks(
  origin: Origin,
  items: readonly (TaskItem | CommandItem)[],
  options: TaskListOptions,
): Promise<unknown[]> {
  try {
    return new TaskList(origin, jobsFor(origin, items, options), options).start();
  } catch (error) {
    const { output, clean } = origin.config.settings;
    // Inside a task the error is that task's to report or to catch.
    if (!origin.context) output.ledger.noteFailure({ path: ['tasks'], error: toText(error, clean) });
    throw error;
  }
}

function jobsFor(origin: Origin, items: readonly (TaskItem | CommandItem)[], options: TaskListOptions): Job[] {
  const { concurrency = 1, grouped } = options;
  if (!Array.isArray(items)) throw invalid('list', items, 'an array of { title, run } or { command, args }');
  if (typeof concurrency !== 'number' || !(concurrency >= 1))
    throw invalid('concurrency', concurrency, 'a number of 1 or more');
  checkSignal(options.signal);
  findUnknownOptions(options, LIST_OPTIONS, (warning) => origin.warnOnce(warning));

  let locate: Locate | undefined;
  const withDefaults = <Item extends TaskItem | CommandItem>(item: Item): Item =>
    grouped ? { ...item, grouped: item.grouped ?? true } : item;

  const taskJob = (item: TaskItem, index: number): Job => {
    if (typeof item?.run !== 'function')
      throw invalid(`run of item ${index}`, item?.run, 'a function, or a command in its place');
    if (item.title === undefined) throw invalid(`title of item ${index}`, item.title, 'a string');
    const createRun = (): FunctionRun<unknown> =>
      new FunctionRun(origin, item.title, withDefaults(item), TASK_ITEM_OPTIONS, (task) => item.run(task));
    return { title: item.title, item, isListed: isListed(item), createRun };
  };
  const commandJob = (item: CommandItem, site: Locate): Job => {
    const command = checkCommand(item.command, item.args ?? [], {
      ...withDefaults(item),
      message: item.title ?? item.message,
    });
    const title = titleOf(command, origin.config.settings.clean);
    const createRun = (): CommandRun => new CommandRun(origin, command, COMMAND_ITEM_OPTIONS, site);
    return { title, item, isListed: isListed(item), createRun, close: () => closeInput(item.input) };
  };

  const jobs: Job[] = [];
  for (const [index, item] of items.entries()) {
    if (item?.run === undefined && item?.command !== undefined) {
      locate ??= callSite(runTasks);
      jobs.push(commandJob(item, locate));
    } else jobs.push(taskJob(item, index));
    checkItem(origin, item, (jobs[index] as Job).title);
  }
  return jobs;
}

function isListed({ enabled }: TaskItem | CommandItem): boolean {
  return typeof enabled !== 'function' && Boolean(enabled ?? true);
}
