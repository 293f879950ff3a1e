import { invalid, notNegative } from '../model/validate';
import type { TaskOptions } from '../rows/options';
import type { Task } from './task';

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
