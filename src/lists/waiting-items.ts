import type { Queue } from '../model/queue';
import type { Row } from '../model/row';
import { toText } from '../model/value';
import type { Output } from '../render/output';
import type { Origin } from '../rows/origin';
import { RowControl } from '../rows/row-control';
import { setUnfinished, type Unfinished } from '../work/unfinished';

/** The rows of a list's items that have no task: those that wait for their turn, are skipped, or are never run. */
export class WaitingItems implements Queue, Unfinished {
  readonly parent: Row | undefined;
  readonly depth: number;
  readonly #origin: Origin;
  readonly #output: Output;
  readonly #titles: readonly unknown[];
  readonly #placeRow: () => Row;
  /** A blank row at the items' depth. It is copied for each item that a display has room for. */
  readonly #pattern: Row;
  readonly #isVisible: boolean;
  #next = 0;

  /** The items are shown under the caller's task, at the caller's padding. */
  constructor(origin: Origin, titles: readonly unknown[]) {
    const { context } = origin;
    const padding = origin.padding(context);
    this.#origin = origin;
    this.#output = origin.config.settings.output;
    this.#titles = titles;
    this.#placeRow = () => origin.placeRow('task', context?.row, padding);
    this.#pattern = this.#placeRow();
    this.#isVisible = origin.isVisible(this.#pattern);
    this.parent = this.#pattern.parent;
    this.depth = this.#pattern.depth;
  }

  get size(): number {
    return this.#titles.length - this.#next;
  }

  /** At an exit they are reported after the items that run, and before the task around the list. */
  get exitOrder(): number {
    return this.depth - 0.5;
  }

  first(count: number): Row[] {
    const { clean } = this.#origin.config.settings;
    return this.#titles.slice(this.#next, this.#next + count).map((title) => {
      // The id sorts it after all rows that have started.
      return { ...this.#pattern, id: Number.MAX_SAFE_INTEGER, waiting: true, message: toText(title, clean) };
    });
  }

  /** Takes the first `count` items out, and shows the rest. */
  advance(count: number): void {
    this.#next += count;
    setUnfinished(this, this.size > 0);
    if (this.#isVisible) this.#output.wait(this);
  }

  /** Logs an item as skipped. */
  skip(title: unknown, reason: string | undefined): void {
    this.#endAsSkipped(title, { reason: reason && toText(reason, this.#origin.config.settings.clean) });
  }

  /** Logs all that still wait as not run. */
  abandon(): void {
    const left = this.#titles.slice(this.#next);
    if (left.length > 0) this.advance(left.length);
    for (const title of left) this.#endAsSkipped(title, { waiting: true });
  }

  #endAsSkipped(title: unknown, why: Pick<Row, 'reason' | 'waiting'>): void {
    const control = new RowControl(this.#origin, Object.assign(this.#placeRow(), why));
    control.end('skipped', () => control.setMessage(title));
  }
}
