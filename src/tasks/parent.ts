import { callerContext, refusalAround, type TaskContext } from '../work/context';
import type { TaskOptions } from './options';
import type { Task } from './task';

/** Where a new task belongs. */
export interface Place {
  /** The attempt that it is started in: the caller's, or the one that the option `parent` names. */
  readonly context: TaskContext | undefined;
  /** Is set if it comes too late, because that attempt was interrupted, has failed, or is being rolled back. */
  readonly refusal: { readonly reason: unknown } | undefined;
}

/** The place of a task that the caller starts now with these options. */
export function placeFor(options: TaskOptions): Place {
  const parent = options.parent as Task | null | undefined;
  const caller = callerContext();
  if (parent === null) return { context: undefined, refusal: undefined };
  // A deferred action may name its own task as the parent, and the task's failure must not cancel that work.
  if (parent === undefined || (caller?.row === parent.context.row && caller.scope !== parent.context.scope))
    return { context: caller, refusal: refusalAround(caller) };
  return { context: parent.context, refusal: parent.signal.aborted ? parent.signal : undefined };
}
