import { markReported } from '../work/causes';
import { ownerOn, type TaskContext } from '../work/context';
import type { TaskRow } from './task-row';
import { TaskTimeoutError } from './timeout-error';

/** Shows that a task has been cancelled. */
export function reportCancellation(row: TaskRow, reason: unknown, bySignal: boolean): void {
  // Its subtasks have rejected with the same reason, so that keeps their trails as well.
  row.trail.attachTo(reason, true);
  row.showCancelled(reason, bySignal);
}

/** Shows that a task has finally failed in the attempt with this context, and tells the task around it of the cause. */
export function reportFailure(row: TaskRow, error: unknown, { causes, outer, output }: TaskContext): void {
  // The subtasks that a timeout has ended have rejected with the same error.
  const isShared = error instanceof TaskTimeoutError || causes.isPassedOn(error);
  row.trail.attachTo(error, isShared);
  markReported(error);
  // After `task.fail()` the row prints no second line, so the task around it has to print the error.
  ownerOn(outer, output)?.causes.add(error, row.control.row.outcome !== 'error');
  row.showFailure(error, causes);
}
