import { invalid, notNegative } from '../model/validate';
import type { TaskOptions } from '../rows/options';
import type { Task } from './task';

/** Throws for a wrong option among those that only a task has. */
export function checkTaskOptions(options: TaskOptions): void {
  for (const name of ['timeout', 'retries', 'retryDelay'] as const) notNegative(name, options[name]);
  const { retryIf, parent } = options;
  if (retryIf !== undefined && typeof retryIf !== 'function') throw invalid('retryIf', retryIf, 'a function');
  if (parent !== undefined && parent !== null && !(parent as Task).context) {
    throw invalid('parent', parent, "the task that a task's function is given, or null");
  }
}
