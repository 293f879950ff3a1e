import { invalid } from '../model/validate';
import { RowControl } from '../rows/row-control';
import { runInside, runSheltered, startTracking, stopTracking, type TaskContext } from '../work/context';

type Action = () => unknown;

/** The clean-up that one attempt has asked for with `task.defer`. */
export class Deferred {
  readonly #control: RowControl;
  readonly #context: TaskContext;
  readonly #actions: Action[] = [];
  /** `pending` lasts from the first action until `close`, so it includes the time in which the actions run. */
  #state: 'empty' | 'pending' | 'closed' = 'empty';

  constructor(control: RowControl, context: TaskContext) {
    this.#control = control;
    this.#context = context;
  }

  /** Whether the attempt has clean-up to wait for. */
  get isPending(): boolean {
    return this.#state === 'pending';
  }

  /** Whether an action has yet to be called. */
  get hasActions(): boolean {
    return this.#actions.length > 0;
  }

  /** Adds an action. After `close` it is run at once. */
  add(action: Action): void {
    if (typeof action !== 'function') throw invalid('deferred action', action, 'a function');
    this.#actions.push(action);
    if (this.#state === 'closed') this.close();
    else this.#state = 'pending';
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
    this.#state = 'closed';
    if (!this.hasActions) return;
    startTracking();
    this.run().finally(stopTracking);
  }

  #show(error: unknown): void {
    if (this.#context.causes.isPrinted(error)) return;
    const { origin, row } = this.#control;
    const title = `cleaning up after ${row.message.replace(origin.withPrefix(''), '')}`;
    const failed = runInside(this.#context, () => origin.createRow('task', 'error', title, [['error', error]]));
    new RowControl(origin, failed).end('error');
  }
}
