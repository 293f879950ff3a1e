import { invalid } from '../model/validate';
import type { Output } from '../render/output';
import type { OptionNames } from '../rows/option-names';
import type { Origin } from '../rows/origin';
import type { RowControl } from '../rows/row-control';
import { onAbort } from '../runtime/abort';
import { callSite, type Locate } from '../runtime/call-site';
import type { Undo } from '../runtime/timers';
import { cancelledBy, isAbortError } from '../work/abort-error';
import { Causes } from '../work/causes';
import {
  callerContext,
  ownerOf,
  refuseLateWork,
  runInside,
  runSheltered,
  startTracking,
  stopTracking,
  type TaskContext,
} from '../work/context';
import { interruptIn } from '../work/interrupt';
import { type Child, Scope } from '../work/scope';
import { warnAtExit } from './exit-warning';
import type { ListHooks } from './list-hooks';
import { checkTaskOptions, TASK_OPTIONS, type TaskOptions } from './options';
import { type Place, placeFor } from './parent';
import { reportCancellation, reportFailure } from './report';
import { delayRetry, wantsRetry } from './retry';
import { warnOfRunningProcess } from './running-process';
import type { Task } from './task';
import { TaskAttempt, type Work } from './task-attempt';
import { TaskRow } from './task-row';
import { TimeLimit } from './time-limit';
import { timeoutErrorFor } from './timeout';
import { recordingWrongCall } from './wrong-call';

/**
 * - `running`: in an attempt, or between two. Only in this state does a cancellation decide the outcome.
 * - `failing`: an attempt has failed or timed out, and its children are ending. A cancellation rules out a retry, but
 *   must not hide that failure.
 * - `succeeded`, `failed`, `cancelled`: the outcome is known, and there will be no further attempt.
 */
type State =
  | { readonly name: 'running' | 'failing' | 'succeeded' | 'failed' }
  | { readonly name: 'cancelled'; readonly reason: unknown; readonly bySignal: boolean };

/** Runs `work` as a task. Throws at once for a wrong option. */
export function runTask<T>(origin: Origin, message: unknown, work: Work<T>, options: TaskOptions): Promise<T> {
  return recordingWrongCall(origin, message, () => {
    if (typeof work !== 'function') throw invalid('task function', work, 'a function');
    return new FunctionRun(origin, message, options, TASK_OPTIONS, work);
  }).start();
}

/**
 * Runs `undo` as a task inside `context`, where nothing cancels it. Its failure is shown, but the result does not
 * reject, and the failure is never taken for the cause of the one that is being undone.
 */
export async function runUndo(
  origin: Origin,
  context: TaskContext | undefined,
  title: string,
  undo: () => unknown,
): Promise<void> {
  const inside = context && { ...context, causes: new Causes() };
  await runSheltered(inside, () => new UndoRun(origin, title, undo).start()).catch(() => {});
}

/** Takes a task through its attempts to its outcome. It owns what is started inside it. */
export abstract class TaskRun<T> implements Child {
  /** The task's result, once it has started. */
  gone: Promise<T> | undefined = undefined;
  protected readonly control: RowControl;
  readonly #row: TaskRow;
  readonly #options: TaskOptions;
  readonly #output: Output;
  /** The task that cancels this one and waits for it. */
  readonly #owner: TaskContext | undefined;
  readonly #refusal: Place['refusal'];
  readonly #scope: Scope;
  #hooks: ListHooks = {};
  /** Gives a timeout's error the stack of the call that started the task. */
  #locate: Locate | undefined;
  #state: State = { name: 'running' };
  /** The latest attempt. */
  #attempt: TaskAttempt | undefined;
  /** Whether the work has ever been called. Until then there is nothing to retry or to roll back. */
  #hasBegun = false;

  /** Throws for a wrong option. */
  constructor(origin: Origin, message: unknown, options: TaskOptions, names: OptionNames) {
    checkTaskOptions(options);
    const { context, refusal } = placeFor(options);
    const create = (): TaskRow => new TaskRow(origin, message, options, names);
    this.#options = options;
    this.#output = origin.config.settings.output;
    this.#owner = ownerOf(context);
    this.#refusal = refusal;
    this.#scope = new Scope(this.#owner?.scope);
    this.#row = context === callerContext() ? create() : runInside(context, create);
    this.control = this.#row.control;
  }

  get busy(): boolean {
    return this.control.row.running || this.#hasToWait;
  }

  /** Whether a task that has resolved has done its work, rather than skipping it or calling `task.fail()`. */
  get hasSucceeded(): boolean {
    const { outcome } = this.control.row;
    return outcome !== 'skipped' && outcome !== 'error';
  }

  get #hasToWait(): boolean {
    return this.#scope.busy || this.#needsRollback || this.#attempt?.deferred.isPending === true;
  }

  get #needsRollback(): boolean {
    return this.#options.rollback !== undefined && this.hasTakenEffect();
  }

  /** Whether another attempt may follow the one that has just ended. */
  get #mayRetry(): boolean {
    const hasAttemptsLeft = this.#hasBegun && this.#row.trail.attempt <= (this.#options.retries ?? 0);
    return this.#state.name === 'failing' && this.control.row.running && hasAttemptsLeft;
  }

  /** Shows the row and starts the first attempt before it returns. */
  start(hooks: ListHooks = {}): Promise<T> {
    this.#hooks = hooks;
    this.#scope.gate = hooks.gate;
    if (this.#options.timeout) this.#locate = callSite(this.start);
    this.control.changed('text');
    this.gone = this.#run();
    // A task that is refused comes from a function that nobody waits for, so its rejection must not be unhandled.
    if (this.#state.name === 'cancelled' && !this.#state.bySignal) this.gone.catch(() => {});
    return this.gone;
  }

  /** Cancels the task: `bySignal` if the caller's signal has aborted, and otherwise because other work has failed. */
  cancel(reason: unknown, bySignal = false): void {
    if (this.#state.name === 'running') {
      this.#state = { name: 'cancelled', reason, bySignal };
      this.#abortAttempt(reason);
      // The program may exit right after `abort()`, so the row ends now, unless a command or a rollback follows.
      if (!this.#hasToWait) this.#row.showCancelled(reason, bySignal);
    } else if (this.#state.name === 'failing') {
      this.#state = { name: 'failed' };
      // The attempt has cancelled its work already. What runs now is its clean-up, which only the user may cut short.
      if (bySignal || interruptIn(reason)) this.#abortAttempt(reason);
    } else return;
    // The function that started this task may never get to await it, which must not be an unhandled rejection.
    if (!bySignal) this.gone?.catch(() => {});
  }

  /** Does the work of one attempt. */
  protected abstract perform(task: Task): T | PromiseLike<T>;

  /** Whether the work may have done anything that a rollback would have to undo. */
  protected hasTakenEffect(): boolean {
    return this.#hasBegun;
  }

  /** The error that an attempt fails with, once all that it started is gone. */
  protected failureOf(thrown: unknown): unknown {
    return thrown;
  }

  /** Is called when an attempt has failed, and another will follow. */
  protected willRetry(_error: unknown): void {}

  async #run(): Promise<T> {
    const { signal, rollback } = this.#options;
    startTracking();
    this.#owner?.scope.adopt(this);
    const stopWatching = signal && onAbort(signal, () => this.cancel(signal.reason, true));
    if (this.#refusal) this.cancel(this.#refusal.reason);
    const stopWarning =
      rollback &&
      warnAtExit(this.control.origin, 'rollback', () => (this.#needsRollback ? [this.control.row.message] : []));
    try {
      for (;;) {
        try {
          const value = await this.#unlessCancelled(() => this.#startAttempt());
          this.#throwIfCancelled();
          this.#attempt?.stopClock();
          const deferred = this.#attempt?.deferred;
          if (deferred?.isPending) await deferred.run(() => this.#state.name === 'running');
          return this.#succeed(value);
        } catch (thrown) {
          await this.#endFailedAttempt(thrown);
          await this.#retryOrThrow(thrown);
        }
      }
    } catch (thrown) {
      return await this.#giveUp(thrown, stopWarning);
    } finally {
      this.#scope.close();
      this.#owner?.scope.release(this);
      stopWarning?.();
      stopWatching?.();
      stopTracking();
    }
  }

  /** Every wait of a running task goes through here, so that none can outlast a cancellation or a timeout. */
  #unlessCancelled<Value>(action: () => Value | PromiseLike<Value>): Promise<Value> {
    this.#throwIfCancelled();
    return this.#scope.untilAborted(action);
  }

  #throwIfCancelled(): void {
    if (this.#state.name === 'cancelled') throw this.#state.reason;
  }

  #startAttempt(): T | PromiseLike<T> {
    this.#attempt = new TaskAttempt(this.#row, this.#createContext(), this.#createTimeLimit());
    return this.#attempt.run((task) => {
      this.#hasBegun = true;
      return this.perform(task);
    }, this.#hooks);
  }

  /** Each attempt has its own causes, because the failures in one that was retried no longer explain anything. */
  #createContext(): TaskContext {
    return {
      outer: this.#owner,
      scope: this.#scope,
      causes: new Causes(),
      row: this.control.row,
      output: this.#output,
    };
  }

  #createTimeLimit(): TimeLimit | undefined {
    const { timeout } = this.#options;
    if (!timeout || timeout === Infinity) return undefined;
    return new TimeLimit(timeout, () => this.#failAttempt(this.#locate?.(timeoutErrorFor(this.control, timeout))));
  }

  #succeed(value: T): T {
    // After a cancellation during the clean-up the task rejects, or the function around it would go on. An item of a
    // list with undos only stops that list and keeps its result, since work has to succeed to be undone.
    if (this.#state.name === 'cancelled') {
      if (!this.#hooks.hasUndos) throw this.#state.reason;
      this.#hooks.onFailure?.(this.#state.reason);
    }
    this.#state = { name: 'succeeded' };
    this.#attempt?.deferred.close();
    warnOfRunningProcess(this.control.origin, value);
    this.control.finish('success');
    return value;
  }

  #failAttempt(reason: unknown): void {
    this.#state = { name: 'failing' };
    this.#abortAttempt(reason);
  }

  #abortAttempt(reason: unknown): void {
    this.#scope.holdLists();
    this.#attempt?.stopClock();
    this.#row.detachAttempt();
    this.#scope.abort(reason);
  }

  /** Cancels what the attempt has started, and resolves once that is gone and its clean-up has run. */
  async #endFailedAttempt(thrown: unknown): Promise<void> {
    // The signal may have been given only to a subtask, or to `fetch`. This task is interrupted all the same.
    if (isAbortError(thrown) && interruptIn(thrown)) this.cancel(thrown, true);
    // After a timeout or a cancellation the attempt has been aborted already, and `thrown` is the reason.
    const hasThrown = this.#state.name === 'running';
    const reason = hasThrown ? cancelledBy(thrown) : thrown;
    if (hasThrown) this.#failAttempt(reason);

    // A function that has thrown is past its `finally`. A needless wait would let queued work start before it is cancelled.
    if (this.#scope.needsDrain || (!hasThrown && this.#mustStopFunction(reason))) await this.#scope.drain(reason);
    else if (!hasThrown) await this.#scope.awaitCleanUp();
    const deferred = this.#attempt?.deferred;
    if (deferred?.isPending) {
      if (!this.#mayRetry && this.#mustStopFunction(reason)) refuseLateWork(this.#scope, reason);
      await deferred.run();
    }
    deferred?.close();
  }

  /** Resolves when the next attempt may start. Rejects if there is none. */
  async #retryOrThrow(thrown: unknown): Promise<void> {
    this.#throwIfCancelled();
    const error = this.failureOf(thrown);
    if (!this.#mayRetry) throw error;
    this.#state = { name: 'running' };
    const isWanted = await this.#unlessCancelled(() => wantsRetry(this.#row, this.#options, error));
    if (!isWanted || !this.control.row.running) throw error;
    this.#throwIfCancelled();
    this.willRetry(error);
    this.#scope.releaseLists();
    this.#row.showRetry(error);
    await this.#unlessCancelled(() => delayRetry(this.#options, this.#scope.signal));
  }

  /** Ends a task that has finally failed or been cancelled. Rejects with its error. */
  async #giveUp(thrown: unknown, onRollback: Undo | undefined): Promise<never> {
    const cancellation = this.#state.name === 'cancelled' ? this.#state : undefined;
    const error = cancellation ? cancellation.reason : thrown;
    const reason = cancellation ? error : cancelledBy(error);
    const mustStop = this.#mustStopFunction(reason);
    this.#state = cancellation ?? { name: 'failed' };
    // The function may have started more work while the task waited for a retry.
    if (this.#scope.needsDrain || (mustStop && this.#scope.hasSlowChildren)) await this.#scope.drain(reason);
    if (mustStop) refuseLateWork(this.#scope, reason);

    const report = (): void => {
      if (cancellation) reportCancellation(this.#row, error, cancellation.bySignal);
      else reportFailure(this.#row, error, this.#attempt?.context ?? this.#createContext());
    };
    // The row ends before the list cancels the other items, unless it has to stay open for the rollback.
    if (this.#needsRollback) {
      this.#hooks.onFailure?.(error);
      onRollback?.();
      await runUndo(this.control.origin, this.#createContext(), 'rolling back', () =>
        this.#options.rollback?.(error),
      );
      report();
    } else {
      report();
      this.#hooks.onFailure?.(error);
    }
    throw error;
  }

  /**
   * Whether to refuse the work that the function still starts. Nothing can stop the function itself, and it must not
   * go on to publish after Ctrl-C, or once its tag is deleted.
   */
  #mustStopFunction(reason: unknown): boolean {
    return interruptIn(reason) !== undefined || this.#needsRollback || this.#hooks.hasUndos === true;
  }
}

/** A task whose work is a function. */
export class FunctionRun<T> extends TaskRun<T> {
  readonly #work: Work<T>;

  constructor(origin: Origin, message: unknown, options: TaskOptions, names: OptionNames, work: Work<T>) {
    super(origin, message, options, names);
    this.#work = work;
  }

  protected perform(task: Task): T | PromiseLike<T> {
    // The function must not get this object as its `this`.
    return this.#work.call(undefined, task);
  }
}

/** The task of a rollback or an undo. The user must learn what was taken back, so no option for brevity hides it. */
class UndoRun extends FunctionRun<unknown> {
  constructor(origin: Origin, title: string, undo: () => unknown) {
    super(origin, title, {}, TASK_OPTIONS, undo);
    const { row } = this.control;
    row.undoing = true;
    row.transient &&= undefined;
  }
}
