import { type TaskContext, unsettled } from '../model/task-scope';
import { invalid } from '../model/validate';
import type { Output } from '../render/output';
import type { TaskOptions } from '../rows/options';
import type { Task } from './task';

/** Where a new task belongs. */
export interface Parentage {
  /** The task that cancels it and waits for it. */
  readonly owner: TaskContext | undefined;
  /** The task that it stands under. One on another output can own it, but has no place for it. */
  readonly around: TaskContext | undefined;
}

/** Reads the option `parent`. Throws unless it is a task, `null` or missing. */
export function parentageOf(parent: TaskOptions['parent'], output: Output): Parentage {
  if (parent === null) return { owner: undefined, around: undefined };
  if (parent === undefined) {
    const owner = output.tasks.owner();
    return { owner, around: owner };
  }
  const { context, control } = parent as Task;
  if (!context) throw invalid('parent', parent, "the task that a task's function is given, or null");
  const owner = unsettled(context);
  return { owner, around: control.origin.config.settings.output === output ? owner : undefined };
}
