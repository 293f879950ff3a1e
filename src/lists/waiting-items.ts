import type { WaitingList } from '../model/queue';
import { createRow, depthOf, type Row } from '../model/row';
import { toText } from '../model/value';
import type { Settings } from '../rows/config';
import type { Origin } from '../rows/origin';
import { RowControl } from '../rows/row-control';
import { setUnfinished, type Unfinished } from '../work/unfinished';

/** The rows of a list's items that have no task: those that wait for their turn, are skipped, or are never run. */
export class WaitingItems implements WaitingList, Unfinished {
  readonly pattern: Row;
  readonly #origin: Origin;
  /** The logger's settings at the list's start. The items stay on that output, as a running row does. */
  readonly #settings: Settings;
  readonly #titles: readonly unknown[];
  #next = 0;

  /** The items are shown under the caller's task, at the caller's padding. */
  constructor(origin: Origin, titles: readonly unknown[]) {
    this.pattern = origin.emptyRow('task');
    this.#origin = origin;
    this.#settings = origin.config.settings;
    this.#titles = titles;
  }

  get size(): number {
    return this.#titles.length - this.#next;
  }

  /** At an exit they are reported after the items that run, and before the task around the list. */
  get exitOrder(): number {
    return depthOf(this.pattern) - 0.5;
  }

  titles(count: number): string[] {
    const { clean } = this.#origin.config.settings;
    return this.#titles
      .slice(this.#next, this.#next + count)
      .map((title) => this.#origin.prefixText(toText(title, clean)));
  }

  /** Takes the first `count` items out, and shows the rest. */
  advance(count: number): void {
    this.#next += count;
    setUnfinished(this, this.size > 0);
    this.#settings.output.screen.wait(this, this.#settings);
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
    const control = new RowControl(
      this.#origin,
      Object.assign(createRow('task', this.pattern.owner, this.pattern.padding), why),
    );
    control.end('skipped', () => control.setMessage(title));
  }
}
