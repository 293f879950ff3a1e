import { runInside, type TaskContext } from '../work/context';
import type { Gate } from '../work/gate';
import { pendingSignals } from '../work/interrupt';
import { Deferred } from './deferred';
import type { ListHooks } from './list-hooks';
import { Task } from './task';
import type { TaskRow } from './task-row';
import type { TimeLimit } from './time-limit';

/** What a task does. */
export type Work<T> = (task: Task) => T | PromiseLike<T>;

/** One attempt of a task: it waits for its turn, calls the work against the clock, and keeps what the work defers. */
export class TaskAttempt {
  readonly context: TaskContext;
  readonly deferred: Deferred;
  readonly #task: Task;
  readonly #limit: TimeLimit | undefined;

  /** Counts a new attempt on `row`. */
  constructor(row: TaskRow, context: TaskContext, limit: TimeLimit | undefined) {
    const meter = row.beginAttempt();
    this.context = context;
    this.deferred = new Deferred(row.control, context);
    this.#task = new Task(row.control, meter, context, row.trail.attempt, context.scope.signal, this.deferred);
    this.#limit = limit;
  }

  /** Gives the result of `work`. If there is nothing to wait for, the work is called before this returns. */
  run<T>(work: Work<T>, { prepare, gate }: ListHooks): T | PromiseLike<T> {
    if (!prepare) return this.#takeTurn(work, gate);
    this.#limit?.resume();
    return prepare(this.#task).then((proceeds) => {
      this.stopClock();
      return proceeds ? this.#takeTurn(work, gate) : (undefined as T);
    });
  }

  /** Keeps the attempt from timing out. */
  stopClock(): void {
    this.#limit?.pause();
  }

  /** Waits for a Ctrl-C that is pending and for the gate. A wait at the gate may take long, so it starts over after one. */
  #takeTurn<T>(work: Work<T>, gate: Gate | undefined): T | PromiseLike<T> {
    const passGate = (): T | PromiseLike<T> =>
      gate?.opening?.then(() => this.#takeTurn(work, gate)) ?? this.#call(work);
    return pendingSignals()?.then(passGate) ?? passGate();
  }

  #call<T>(work: Work<T>): T | PromiseLike<T> {
    this.#task.signal.throwIfAborted();
    this.#limit?.resume();
    return runInside(this.context, () => work(this.#task));
  }
}
