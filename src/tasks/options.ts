import { invalid, notNegative } from '../model/validate';
import { PROGRESS_OPTIONS, type ProgressOptions } from '../progress/options';
import type { OptionNames } from '../rows/option-names';
import type { Task } from './task';

/** A `Task`, as the option `parent` takes it. */
export interface ParentTask {
  /** Aborts when its attempt has failed. */
  readonly signal: AbortSignal;
  /** Which attempt it is, from 1. */
  readonly attempt: number;
}

/** How a task runs. */
export interface TaskOptions extends ProgressOptions {
  /** Milliseconds that each attempt may take. */
  timeout?: number | undefined;
  /** Further attempts after a failure. Default 0. */
  retries?: number | undefined;
  /** Milliseconds between attempts. Default 0. */
  retryDelay?: number | undefined;
  /** On success, hides the children that can still be rewritten, except for warnings and failures. */
  collapse?: boolean | undefined;
  /** Its success leaves no line, in any renderer but JSON. */
  transient?: boolean | undefined;
  /** What finishes inside it waits, and is printed as one block when it ends. */
  grouped?: boolean | undefined;
  /** Asked after each failed attempt that could be retried. `false` makes the failure final. Default: retry, unless Ctrl-C was the cause. */
  retryIf?: ((error: unknown, attempt: number) => unknown) | undefined;
  /** Undoes the task's work once it has finally failed or been cancelled. It is awaited before the task rejects. */
  rollback?: ((error: unknown) => unknown) | undefined;
  /** The task that it is shown under and cancelled with, or `null` for none. Default: the one that the caller is inside. */
  parent?: ParentTask | null | undefined;
}

/** The options of a task. */
export const TASK_OPTIONS: OptionNames<TaskOptions> = {
  ...PROGRESS_OPTIONS,
  timeout: 1,
  retries: 1,
  retryDelay: 1,
  retryIf: 1,
  rollback: 1,
  collapse: 'switch',
  parent: 1,
  transient: 'switch',
  grouped: 'switch',
};

/** Throws for a wrong option among those that only a task has. */
export function checkTaskOptions(options: TaskOptions): void {
  for (const name of ['timeout', 'retries', 'retryDelay'] as const) notNegative(name, options[name]);
  for (const name of ['retryIf', 'rollback'] as const) {
    const given = options[name];
    if (given !== undefined && typeof given !== 'function') throw invalid(name, given, 'a function');
  }
  const { parent } = options;
  if (parent !== undefined && parent !== null && !(parent as Task).context) {
    throw invalid('parent', parent, "the task that a task's function is given, or null");
  }
}
