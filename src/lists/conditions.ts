import type { Task } from '../tasks/task';
import type { ItemConditions } from './item-types';

/** Whether an item has a row while it waits. */
export function isListed({ enabled }: ItemConditions): boolean {
  return typeof enabled !== 'function' && Boolean(enabled ?? true);
}

/** The value of a condition, or what its function returns. An error or any thenable comes as a promise. */
export function ask(item: ItemConditions, name: keyof ItemConditions, byDefault?: boolean): unknown {
  const condition = item[name] ?? byDefault;
  let answer: unknown;
  try {
    answer = typeof condition === 'function' ? condition.call(item) : condition;
  } catch (error) {
    answer = Promise.reject(error);
  }
  if (typeof answer !== 'object' || answer === null) return answer;
  const promise = Promise.resolve(answer);
  // An item that is cancelled first never awaits it.
  promise.catch(() => {});
  return promise;
}

/** The reason that the answer of `skip` gives, if it gives one. */
export function reasonIn(skip: unknown): string | undefined {
  return typeof skip === 'string' ? skip : undefined;
}

/** Finishes `task` as skipped if `skip` comes to say so, and otherwise resolves with `true`. */
export async function proceedsAfter(skip: unknown, task: Task): Promise<boolean> {
  const answer = await skip;
  if (answer) task.skip(reasonIn(answer));
  return !answer;
}
