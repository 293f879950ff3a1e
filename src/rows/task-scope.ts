import type { AsyncLocalStorage } from 'node:async_hooks';
import type { Row } from '../model/row';
import type { TrailLog } from '../model/trail';
import type { Output } from '../render/output';
import { builtin } from '../runtime/builtin';
import { entryOf, shared } from '../runtime/shared';

/** What the code inside one attempt of a task can see of it. */
export interface TaskContext {
  readonly row: Row;
  readonly outer: TaskContext | undefined;
  readonly signal: AbortSignal;
  /** Each logger's padding inside this task, so that concurrent tasks do not shift each other's lines. */
  readonly paddings: WeakMap<object, number>;
  /** Takes note that a subtask has printed the reason for `error`. */
  explain(error: unknown): void;
}

/** Knows which of an output's tasks the calling code is inside, across `await`. */
export class TaskScope {
  /** The trail of each running task. */
  readonly trails = new Map<Row, TrailLog>();
  #storage: AsyncLocalStorage<TaskContext> | undefined;

  /** The one scope of an output. */
  static of(output: Output): TaskScope {
    const scopes = shared('task-scopes', () => new WeakMap<Output, TaskScope>());
    return entryOf(scopes, output, () => new TaskScope());
  }

  /** The innermost task around the caller that is still running. */
  current(): TaskContext | undefined {
    return this.#storage && stillRunning(this.#storage.getStore());
  }

  /** Runs `action` inside a task. */
  run<T>(context: TaskContext, action: () => T): T {
    this.#storage ??= new (builtin('async_hooks').AsyncLocalStorage)();
    return this.#storage.run(context, action);
  }

  /** Takes note that a task is over. Tracking slows every promise of the program, so it ends with the last task. */
  leave(row: Row): void {
    this.trails.delete(row);
    if (this.trails.size > 0) return;
    this.#storage?.disable();
    this.#storage = undefined;
  }
}

/** `context`, or if its task has ended, the nearest one around it that has not. */
export function stillRunning(context: TaskContext | undefined): TaskContext | undefined {
  let running = context;
  while (running && !running.row.running) running = running.outer;
  return running;
}
