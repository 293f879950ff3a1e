import type { AsyncLocalStorage } from 'node:async_hooks';
import type { Row } from '../model/row';
import { builtin } from '../runtime/builtin';
import { shared } from '../runtime/shared';
import type { Causes } from './causes';
import { Scope } from './scope';

/** What the code inside one attempt of a task can find out about that task. */
export interface TaskContext {
  /** The task around this one, on whichever output. */
  readonly outer: TaskContext | undefined;
  readonly scope: Scope;
  readonly causes: Causes;
  readonly row: Row;
  /** The output that shows the row. It is only compared by identity, because rows nest only on the same output. */
  readonly output: object;
  /** Each logger's padding inside this task, so that concurrent tasks do not shift each other's lines. */
  paddings?: WeakMap<object, number>;
}

interface Tracking {
  storage: AsyncLocalStorage<TaskContext | undefined> | undefined;
  users: number;
}

let cached: Tracking | undefined;

function tracking(): Tracking {
  cached ??= shared('tasks', () => ({ storage: undefined, users: 0 }));
  return cached;
}

/** The attempt that the calling code was started from, across `await`. That attempt may be over by now. */
export function callerContext(): TaskContext | undefined {
  return tracking().storage?.getStore();
}

/** The task that owns work started from `context`: the nearest one that has not settled, on any output. */
export function ownerOf(context: TaskContext | undefined): TaskContext | undefined {
  let task = context;
  while (task?.scope.closed) task = task.outer;
  return task;
}

/** The task under which a new row is shown: the nearest one on `output` whose own row still runs. */
export function taskAround(context: TaskContext | undefined, output: object): TaskContext | undefined {
  let task = context;
  while (task && !(task.row.running && task.output === output)) task = task.outer;
  return task;
}

/** Like `ownerOf`, but only among the tasks on `output`. */
export function ownerOn(context: TaskContext | undefined, output: object): TaskContext | undefined {
  let task = ownerOf(context);
  while (task && task.output !== output) task = ownerOf(task.outer);
  return task;
}

/** The rows of all the tasks around the caller, on any output, from the outermost. */
export function rowsAroundCaller(): Row[] {
  const rows: Row[] = [];
  for (let task = callerContext(); task; task = task.outer) rows.unshift(task.row);
  return rows;
}

/** From now on, cancels any task or command that the function of the task with this scope still starts. */
export function refuseLateWork(scope: Scope, reason: unknown): void {
  if (scope.refusal) return;
  scope.refusal = { reason };
  // Tracking is never switched off again, because only the async context shows which task late work comes from.
  startTracking();
}

/** Why work that starts from `context` is refused, if it is. */
export function refusalAround(context: TaskContext | undefined): Scope['refusal'] {
  let task = context;
  while (task?.scope.closed && !task.scope.refusal) task = task.outer;
  return task?.scope.refusal;
}

/** Runs `action` inside a task, or with `undefined` outside all tasks. */
export function runInside<T>(context: TaskContext | undefined, action: () => T): T {
  const { storage } = tracking();
  return storage ? storage.run(context, action) : action();
}

/** Runs `action` inside a task, but in a scope of its own, so that what cancels the task does not cancel its work. */
export async function runSheltered(context: TaskContext | undefined, action: () => unknown): Promise<void> {
  const scope = new Scope(context?.scope);
  try {
    await runInside(context && { ...context, scope }, action);
  } finally {
    scope.close();
  }
}

/** Switches the tracking of async contexts on, until `stopTracking` has been called as often. */
export function startTracking(): void {
  const state = tracking();
  state.users++;
  state.storage ??= new (builtin('async_hooks').AsyncLocalStorage)();
}

/** Tracking slows down every promise in the program, so it is switched off when the last task has settled. */
export function stopTracking(): void {
  const state = tracking();
  if (--state.users > 0) return;
  state.storage?.disable();
  state.storage = undefined;
}
