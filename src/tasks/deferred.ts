import { invalid } from '../model/validate';
import { RowControl } from '../rows/row-control';
import type { Undo } from '../runtime/timers';
import { runInside, runSheltered, startTracking, stopTracking, type TaskContext } from '../work/context';
import { warnAtExit } from './exit-warning';

type Action = () => unknown;

/** The clean-up that one attempt has asked for with `task.defer`. */
export class Deferred {
  readonly #control: RowControl;
  readonly #context: TaskContext;
  readonly #actions: Action[] = [];
  #isClosed = false;
  /** Is set from the first action until `close`, which includes the time in which the actions run. */
  #stopWarning: Undo | undefined;

  constructor(control: RowControl, context: TaskContext) {
    this.#control = control;
    this.#context = context;
  }

  /** Whether the attempt has clean-up to wait for. */
  get isPending(): boolean {
    return this.#stopWarning !== undefined;
  }

  /** Adds an action. After `close` it is run at once. */
  add(action: Action): void {
    if (typeof action !== 'function') throw invalid('deferred action', action, 'a function');
    this.#actions.push(action);
    const { origin, row } = this.#control;
    if (this.#isClosed) this.#runLate();
    else
      this.#stopWarning ??= warnAtExit(origin, 'clean-up', () => (this.#actions.length > 0 ? [row.message] : []));
  }

  /** Runs the actions, the last first. An error is shown, unless it `failsAttempt`: then it is thrown, and the rest wait. */
  async run(failsAttempt: () => boolean = () => false): Promise<void> {
    for (let action = this.#actions.pop(); action; action = this.#actions.pop()) {
      try {
        await runSheltered(this.#context, action);
      } catch (error) {
        if (failsAttempt()) throw error;
        this.#show(error);
      }
    }
  }

  /** Says that the attempt is over. An action that has come since `run` ended is run now. */
  close(): void {
    this.#isClosed = true;
    this.#stopWarning?.();
    this.#stopWarning = undefined;
    if (this.#actions.length > 0) this.#runLate();
  }

  #runLate(): void {
    startTracking();
    this.run().finally(stopTracking);
  }

  #show(error: unknown): void {
    if (this.#context.causes.isPrinted(error)) return;
    const { origin, row } = this.#control;
    const title = `cleaning up after ${row.message.replace(origin.prefixText(''), '')}`;
    const failed = runInside(this.#context, () => origin.filledRow('task', 'error', title, [['error', error]]));
    new RowControl(origin, failed).end('error');
  }
}
