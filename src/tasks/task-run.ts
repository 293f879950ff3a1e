import { oneLine } from '../format/sanitize';
import { invalid } from '../model/validate';
import type { Output } from '../render/output';
import type { OptionNames } from '../rows/option-names';
import type { Origin } from '../rows/origin';
import type { RowControl } from '../rows/row-control';
import { onAbort } from '../runtime/abort';
import { callSite, type Locate } from '../runtime/call-site';
import { after, nextTurn, now, type Undo } from '../runtime/timers';
import { cancelledBy, isAbortError } from '../work/abort-error';
import { Causes, markReported } from '../work/causes';
import {
  callerContext,
  ownerOf,
  ownerOn,
  refuseLateWork,
  runInside,
  runSheltered,
  startTracking,
  stopTracking,
  type TaskContext,
} from '../work/context';
import type { Gate } from '../work/gate';
import { interruptIn, pendingSignals, wasInterrupted } from '../work/interrupt';
import { type Child, Scope } from '../work/scope';
import { Deferred } from './deferred';
import { warnAtExit } from './exit-warning';
import { addNote } from './notes';
import { checkTaskOptions, TASK_OPTIONS, type TaskOptions } from './options';
import { type Place, placeFor } from './parent';
import { Task } from './task';
import { TaskRow } from './task-row';
import { timeoutErrorFor } from './timeout';
import { TaskTimeoutError } from './timeout-error';
import { recordingWrongCall, warnOfRunningProcess } from './wrong-call';

/** What a task does. */
export type Work<T> = (task: Task) => T | PromiseLike<T>;

/**
 * - `running`: in an attempt, or between two. Only in this state does a cancellation decide the outcome.
 * - `failing`: an attempt has failed or timed out, and its children are ending. A cancellation rules out a retry, but
 *   must not hide that failure.
 * - `succeeded`, `failed`, `cancelled`: the outcome is known, and there will be no further attempt.
 * - `rollingBack`: it has failed or been cancelled, and its rollback has begun.
 */
type State =
  | { readonly name: 'running' | 'failing' | 'succeeded' | 'failed' | 'rollingBack' }
  | { readonly name: 'cancelled'; readonly reason: unknown; readonly bySignal: boolean };

/** What a list adds to the task of one of its items. */
export interface ListHooks {
  /** Is awaited before the work. If it gives `false`, the task resolves without the work. */
  readonly prepare?: ((task: Task) => Promise<boolean>) | undefined;
  /** Is held while a failure in the task may be final. No attempt calls its work while anyone holds it. */
  readonly gate?: Gate | undefined;
  /** Whether the list has items with an `undo`, which may follow this task's failure as a rollback would. */
  readonly undoes?: boolean;
  /** Is told once of the error that the task will reject with, and before the rollback, which may take long. */
  readonly onFailure?: (error: unknown) => void;
}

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

/** Runs a task from its first attempt to its outcome. It owns what is started inside it. */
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
  /** The failures of the latest attempt's subtasks. Those of an attempt that was retried no longer explain anything. */
  #causes = new Causes();
  #state: State = { name: 'running' };
  /** Whether the work has been called. Until then there is nothing to retry. */
  #hasBegun = false;
  #hooks: ListHooks = {};
  /** The clean-up of the latest attempt. */
  #deferred: Deferred | undefined;
  #locate: Locate | undefined;
  /** Clears the timeout of the attempt, or the delay before the next one. */
  #stopTimer: Undo | undefined;
  /** Is set from a failure or a cancellation until the retry or the rejection. */
  #releaseLists: Undo | undefined;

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
    return this.#scope.busy || this.#needsRollback || this.#deferred?.isPending === true;
  }

  get #needsRollback(): boolean {
    return this.#options.rollback !== undefined && this.hasTakenEffect();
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
    const { name } = this.#state;
    if (name !== 'running' && name !== 'failing') return;
    this.#state = name === 'running' ? { name: 'cancelled', reason, bySignal } : { name: 'failed' };
    // The function that started this task may never get to await it, which must not be an unhandled rejection.
    if (!bySignal) this.gone?.catch(() => {});
    // A failed attempt has cancelled its work already. What runs now is its clean-up, which only the user may cut short.
    if (name === 'running' || bySignal || interruptIn(reason)) this.#abortAttempt(reason);
    // The program may exit right after `abort()`, so the row ends now, unless a command or a rollback follows.
    if (name === 'running' && !this.#hasToWait) this.#row.showCancelled(reason, bySignal);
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
    const { signal } = this.#options;
    startTracking();
    this.#owner?.scope.adopt(this);
    const stopWatching = signal && onAbort(signal, () => this.cancel(signal.reason, true));
    if (this.#refusal) this.cancel(this.#refusal.reason);
    const stopWarning = warnAtExit(this.control.origin, () => this.#missedAtExit());
    try {
      for (;;) {
        try {
          const value = await this.#unlessCancelled(() => this.#attempt());
          this.#throwIfCancelled();
          this.#stopTimer?.();
          if (this.#deferred?.isPending) await this.#deferred.run(() => this.#state.name === 'running');
          return this.#succeed(value);
        } catch (thrown) {
          await this.#prepareRetry(thrown);
        }
      }
    } catch (thrown) {
      return await this.#giveUp(thrown);
    } finally {
      this.#releaseLists?.();
      this.#scope.close();
      this.#owner?.scope.release(this);
      stopWarning();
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

  #attempt(): T | PromiseLike<T> {
    const { prepare, gate } = this.#hooks;
    const meter = this.#row.beginAttempt();
    const context = this.#createContext();
    this.#deferred = new Deferred(this.control, context);
    const task = new Task(
      this.control,
      meter,
      context,
      this.#row.trail.attempt,
      this.#scope.signal,
      this.#deferred,
    );
    let timeUsed = 0;
    const begin = (): T | PromiseLike<T> => {
      task.signal.throwIfAborted();
      this.#hasBegun = true;
      this.#startTimeout(timeUsed);
      return runInside(context, () => this.perform(task));
    };
    // These two waits are for other work, so they do not count toward the timeout.
    const passGate = (): T | PromiseLike<T> => gate?.opening?.then(takeTurn) ?? begin();
    const takeTurn = (): T | PromiseLike<T> => pendingSignals()?.then(passGate) ?? passGate();
    if (!prepare) return takeTurn();

    const askedAt = now();
    this.#startTimeout(0);
    return prepare(task).then((proceeds) => {
      this.#stopTimer?.();
      timeUsed = now() - askedAt;
      return proceeds ? takeTurn() : (undefined as T);
    });
  }

  #startTimeout(timeUsed: number): void {
    const { timeout } = this.#options;
    if (!timeout || timeout === Infinity) return;
    this.#stopTimer = after(Math.max(0, timeout - timeUsed), () => {
      this.#failAttempt(this.#locate?.(timeoutErrorFor(this.control, timeout)));
    });
  }

  #createContext(): TaskContext {
    return {
      outer: this.#owner,
      scope: this.#scope,
      causes: this.#causes,
      row: this.control.row,
      output: this.#output,
    };
  }

  #succeed(value: T): T {
    // After a cancellation during the clean-up the task rejects, or the function around it would go on. An item that
    // may have to be undone keeps its result, because its list has stopped anyway.
    if (!this.#hooks.undoes) this.#throwIfCancelled();
    this.#state = { name: 'succeeded' };
    this.#deferred?.close();
    warnOfRunningProcess(this.control.origin, value);
    this.control.finish('success');
    return value;
  }

  #failAttempt(reason: unknown): void {
    this.#state = { name: 'failing' };
    this.#abortAttempt(reason);
  }

  #abortAttempt(reason: unknown): void {
    this.#releaseLists ??= this.#scope.holdLists();
    this.#stopTimer?.();
    this.#row.detachAttempt();
    this.#scope.abort(reason);
  }

  /** Ends the attempt that has failed, and resolves when the next one may start. Rejects if the failure is final. */
  async #prepareRetry(thrown: unknown): Promise<void> {
    // The signal may have been given only to a subtask, or to `fetch`. This task is interrupted all the same.
    if (isAbortError(thrown) && interruptIn(thrown)) this.cancel(thrown, true);
    // After a timeout or a cancellation the attempt has been aborted already, and `thrown` is the reason.
    const hasThrown = this.#state.name === 'running';
    const reason = hasThrown ? cancelledBy(thrown) : thrown;
    if (hasThrown) this.#failAttempt(reason);
    // A function that has thrown is past its `finally`. A needless wait would let queued work start before it is cancelled.
    if (this.#scope.needsDrain || (!hasThrown && this.#mustStopFunction(reason))) await this.#scope.drain(reason);
    else if (!hasThrown) await this.#scope.awaitCleanUp();
    if (this.#deferred?.isPending) {
      if (!this.#mayRetry) this.#refuseLateWork(reason);
      await this.#deferred.run(() => false);
    }
    this.#deferred?.close();
    this.#throwIfCancelled();

    const error = this.failureOf(thrown);
    const { row } = this.control;
    const { retryDelay } = this.#options;
    if (!this.#mayRetry) throw error;
    this.#state = { name: 'running' };
    if (!(await this.#unlessCancelled(() => this.#wantsRetry(error))) || !row.running) throw error;
    this.#throwIfCancelled();
    this.willRetry(error);
    this.#releaseLists?.();
    this.#releaseLists = undefined;
    this.#row.showRetry(error);
    this.#causes = new Causes();
    // Even without a delay the event loop has to turn, or a function that throws at once would starve every timer.
    await this.#unlessCancelled(() => (retryDelay ? this.#sleep(retryDelay) : nextTurn()));
  }

  /** Whether another attempt may follow the one that has just ended. */
  get #mayRetry(): boolean {
    const hasAttemptsLeft = this.#hasBegun && this.#row.trail.attempt <= (this.#options.retries ?? 0);
    return this.#state.name === 'failing' && this.control.row.running && hasAttemptsLeft;
  }

  async #wantsRetry(error: unknown): Promise<unknown> {
    const { retryIf } = this.#options;
    try {
      return retryIf ? await retryIf(error, this.#row.trail.attempt) : !wasInterrupted(error);
    } catch (own) {
      // The failure that `retryIf` was asked about matters more, so that is what the task rejects with.
      addNote(this.control, this.#row.trail.attempt, 'retryIf threw', [['error', own]]);
      return false;
    }
  }

  #sleep(ms: number): Promise<void> {
    return new Promise((resolve) => {
      this.#stopTimer = after(ms, resolve);
    });
  }

  /** Ends a task that has finally failed or been cancelled. Rejects with its error. */
  async #giveUp(thrown: unknown): Promise<never> {
    if (this.#state.name !== 'cancelled') this.#state = { name: 'failed' };
    const error = this.#state.name === 'cancelled' ? this.#state.reason : thrown;
    const reason = this.#state.name === 'cancelled' ? error : cancelledBy(error);
    // The function may have started more work while the task waited for a retry.
    if (this.#scope.needsDrain || (this.#scope.hasSlowChildren && this.#mustStopFunction(reason)))
      await this.#scope.drain(reason);
    this.#refuseLateWork(reason);
    // The row ends before the list cancels the other items, unless it has to stay open for the rollback.
    const rollsBack = this.#needsRollback;
    const outcome = this.#state;
    if (!rollsBack) this.#report(error, outcome);
    this.#hooks.onFailure?.(error);
    if (!rollsBack) throw error;
    this.#state = { name: 'rollingBack' };
    const rollback = (): unknown => this.#options.rollback?.(error);
    await runUndo(this.control.origin, this.#createContext(), 'rolling back', rollback);
    this.#report(error, outcome);
    throw error;
  }

  /** Nothing can stop the function itself, and it must not go on to publish after Ctrl-C, or once its tag is deleted. */
  #mustStopFunction(reason: unknown): boolean {
    return interruptIn(reason) !== undefined || this.#needsRollback || this.#hooks.undoes === true;
  }

  #refuseLateWork(reason: unknown): void {
    if (this.#mustStopFunction(reason)) refuseLateWork(this.#scope, reason);
  }

  #missedAtExit(): string[] {
    const title = `"${oneLine(this.control.row.message)}"`;
    return [
      ...(this.#deferred?.hasActions ? [`the clean-up of ${title}`] : []),
      ...(this.#needsRollback && this.#state.name !== 'rollingBack' ? [`the rollback of ${title}`] : []),
    ];
  }

  /** Shows how the task has ended, and records a failure as a cause for the task around it. */
  #report(error: unknown, state: State): void {
    // Subtasks that a cancellation or a timeout has ended have rejected with the same error.
    const isShared =
      state.name === 'cancelled' || error instanceof TaskTimeoutError || this.#causes.isPassedOn(error);
    this.#row.trail.attachTo(error, isShared);
    if (state.name === 'cancelled') this.#row.showCancelled(error, state.bySignal);
    else {
      markReported(error);
      // After `task.fail()` the row prints no second line, so the task around it has to print the error.
      ownerOn(this.#owner, this.#output)?.causes.add(error, this.control.row.outcome !== 'error');
      this.#row.showFailure(error, this.#causes);
    }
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
