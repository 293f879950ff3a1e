import { toText } from '../model/value';
import type { Origin } from '../rows/origin';
import type { Undo } from '../runtime/timers';
import { warnAtExit } from '../tasks/exit-warning';
import { runUndo } from '../tasks/task-run';
import { callerContext } from '../work/context';

/** The undos of the items of one list that have succeeded. */
export class Undos {
  readonly #origin: Origin;
  readonly #context = callerContext();
  /** In the order in which the items finished. An entry is removed when its undo starts. */
  readonly #waiting: { readonly title: string; readonly undo: () => unknown }[] = [];
  #stopWarning: Undo | undefined;

  /** The undos will run inside the caller's task. */
  constructor(origin: Origin) {
    this.#origin = origin;
  }

  /** Whether an undo has been added, and `close` has not been called yet. */
  get isPending(): boolean {
    return this.#stopWarning !== undefined;
  }

  /** Adds the undo of an item that has just succeeded. */
  add(title: unknown, undo: () => unknown): void {
    this.#waiting.push({ title: toText(title, this.#origin.config.settings.clean), undo });
    this.#stopWarning ??= warnAtExit(this.#origin, 'undo', () => this.#waiting.map((each) => each.title).reverse());
  }

  /** Runs the undos one at a time, the last first. One that fails does not stop the others. */
  async run(): Promise<void> {
    for (let next = this.#waiting.pop(); next; next = this.#waiting.pop()) {
      await runUndo(this.#origin, this.#context, `undoing ${next.title}`, next.undo);
    }
  }

  /** Says that the list has settled, so that nothing is left to undo. */
  close(): void {
    this.#stopWarning?.();
    this.#stopWarning = undefined;
  }
}
