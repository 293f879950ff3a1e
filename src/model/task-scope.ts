import type { AsyncLocalStorage } from 'node:async_hooks';
import { builtin } from '../runtime/builtin';
import type { Nursery } from './nursery';
import type { Row } from './row';

/** What the code inside one attempt of a task can see of it. */
export interface TaskContext {
  readonly row: Row;
  readonly outer: TaskContext | undefined;
  readonly nursery: Nursery;
  /** Each logger's padding inside this task, so that concurrent tasks do not shift each other's lines. */
  paddings?: WeakMap<object, number>;
  /** Takes note that a subtask has printed the reason for `error`. */
  explain(error: unknown): void;
}

/** Knows which of an output's tasks the calling code is inside, across `await`. */
export class TaskScope {
  #storage: AsyncLocalStorage<TaskContext | undefined> | undefined;
  #tasks = 0;

  /** The task that the caller's rows stand under. */
  current(): TaskContext | undefined {
    return this.#storage && stillRunning(this.#storage.getStore());
  }

  /** The task that the caller's work belongs to. Its function may have finished the row and gone on. */
  owner(): TaskContext | undefined {
    return this.#storage && unsettled(this.#storage.getStore());
  }

  /** Runs `action` inside a task, or outside all. */
  run<T>(context: TaskContext | undefined, action: () => T): T {
    return this.#storage ? this.#storage.run(context, action) : action();
  }

  /** Takes note that a task begins. */
  enter(): void {
    this.#tasks++;
    this.#storage ??= new (builtin('async_hooks').AsyncLocalStorage)();
  }

  /** Takes note that a task is over. Tracking slows every promise of the program, so it ends with the last task. */
  leave(): void {
    if (--this.#tasks > 0) return;
    this.#storage?.disable();
    this.#storage = undefined;
  }
}

/** `context`, or if its row has ended, the nearest one around it whose row has not. */
export function stillRunning(context: TaskContext | undefined): TaskContext | undefined {
  let running = context;
  while (running && !running.row.running) running = running.outer;
  return running;
}

/** `context`, or if its task has settled, the nearest one around it whose task has not. */
export function unsettled(context: TaskContext | undefined): TaskContext | undefined {
  let open = context;
  while (open?.nursery.closed) open = open.outer;
  return open;
}
