import type { Row } from './row';

/** An attempt of a task that has retries left. What fails inside it is a failure of the run only if no retry follows. */
export interface Attempt {
  /** Counts from 1. */
  readonly number: number;
  /** The nearest such attempt around its task. */
  readonly outer: Attempt | undefined;
  /** Whether it is still `open`, has been `retried`, or has turned out to be the `last`. */
  fate: 'open' | 'retried' | 'last';
}

/** Says which attempt a task is in, or with `undefined` that none can follow. The attempt before it has been retried. */
export function setRetriableAttempt(task: Row, number: number | undefined): void {
  if (task.retriable?.number === number) return;
  if (task.retriable) task.retriable.fate = 'retried';
  task.retriable = number === undefined ? undefined : { number, outer: attemptAround(task), fate: 'open' };
}

/** Records the attempt that a row has ended in. If the row is a task, its own attempt was the last. */
export function endInAttempt(row: Row): void {
  if (row.retriable && !row.running) row.retriable.fate = 'last';
  const attempt = attemptAround(row);
  if (attempt !== row.endedIn) row.endedIn = attempt;
}

/** Whether `attempt`, or one around it, has been retried. */
export function wasRetried(attempt: Attempt | undefined): boolean {
  return attempt !== undefined && (attempt.fate === 'retried' || wasRetried(attempt.outer));
}

/** The nearest attempt that may yet be retried: `attempt` itself, or one around it. */
export function openAttempt(attempt: Attempt | undefined): Attempt | undefined {
  return attempt && attempt.fate !== 'open' ? openAttempt(attempt.outer) : attempt;
}

function attemptAround(row: Row): Attempt | undefined {
  let task = row.owner;
  while (task && task.retriable?.fate !== 'open') task = task.owner;
  return task?.retriable;
}
