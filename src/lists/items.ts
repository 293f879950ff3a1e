import { invalid } from '../model/validate';
import { toText } from '../model/value';
import { findUnknownOptions, type OptionNames } from '../rows/option-names';
import type { Origin } from '../rows/origin';
import { checkSignal } from '../rows/row-control';
import { callSite, type Locate } from '../runtime/call-site';
import type { CommandItem, TaskItem, TaskListOptions } from './item-types';
import { commandJob, type Job, taskJob } from './jobs';
import { TaskList } from './list';

const LIST_OPTIONS: OptionNames<TaskListOptions> = {
  concurrency: 1,
  keepGoing: 'switch',
  signal: 1,
  grouped: 'switch',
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
  return Array.from(items, (item, index) => {
    if (item?.run !== undefined || item?.command === undefined) return taskJob(origin, item, index, grouped);
    locate ??= callSite(runTasks);
    return commandJob(origin, item, locate, grouped);
  });
}
