import { markOverlapped, OverlapDetector } from '../model/overlap';
import type { Queue } from '../model/queue';
import { type Change, collapsesInto, type Redact, redactRow } from '../model/row';
import type { Held, RowView } from '../model/row-view';
import { inTreeOrder, withRowsUnder } from '../model/tree';
import type { Undo } from '../runtime/timers';
import { batch } from '../terminal/batch';
import type { Display } from './display';

/** A group that holds more finished rows than this prints them early, so that its memory use is bounded. */
const MAX_HELD = 20_000;

/** A running task, and the rows that have finished inside it and wait for its end. */
interface Group {
  readonly task: RowView;
  readonly held: Set<RowView>;
}

/**
 * Wraps a display, and keeps the lines of concurrent tasks apart. Rows that finish inside a grouped task are held
 * back, and printed in one piece when the task ends. Other tasks are marked as overlapped, so that lines name them.
 */
export class Grouping implements Display {
  /** Whether every task that starts from now on is treated as grouped. */
  groupsAll = false;
  readonly #display: Display;
  readonly #overlaps = new OverlapDetector();
  /** The groups, by their task. They do not nest: the outermost task holds all the rows inside it. */
  readonly #groups = new Map<RowView, Group>();
  /** The rows that were kept from the display. If a handle among them runs again, it is new to the display. */
  readonly #withheld = new WeakSet<RowView>();

  constructor(display: Display) {
    this.#display = display;
  }

  get appendsOnly(): boolean {
    return this.#display.appendsOnly;
  }

  add(row: RowView): void {
    this.#overlaps.see(row);
    const around = this.#groupAround(row);
    if (around && !row.running) {
      this.#holdBack(row, around);
      return;
    }
    if (!around && row.kind === 'task' && row.running && (row.grouped || this.groupsAll)) {
      this.#groups.set(row, { task: row, held: new Set() });
    }
    this.#display.add(row);
  }

  update(row: RowView, change: Change): void {
    this.#overlaps.see(row);
    const own = this.#groups.get(row);
    const around = this.#groupAround(row);
    if (own && !row.running) this.#finish(own);
    else if (around && !row.running) {
      if (!this.#withheld.has(row)) this.#display.remove(row);
      this.#holdBack(row, around);
    } else if (this.#withheld.delete(row)) {
      around?.held.delete(row);
      this.#display.add(row);
    } else this.#display.update(row, change);
  }

  remove(row: RowView): void {
    this.#overlaps.see(row);
    this.#groupAround(row)?.held.delete(row);
    const own = this.#groups.get(row);
    if (own) this.#dissolve(own);
    this.#display.remove(row);
  }

  redact(redact: Redact): void {
    for (const { held } of this.#groups.values()) for (const row of held) redactRow(row, redact);
    this.#display.redact(redact);
  }

  /** Prints all held rows now, for example because the process is about to be killed. */
  spillAll(): void {
    for (const group of this.#groups.values()) this.#spill(group);
  }

  /** Undoes `groupsAll` for the running tasks: prints their held rows, and lets their further rows through. */
  ungroup(): void {
    for (const group of this.#groups.values()) if (!group.task.grouped) this.#dissolve(group);
  }

  hold(held: Held): Undo | undefined {
    return this.#display.hold?.(held);
  }

  wait(queue: Queue): void {
    this.#display.wait?.(queue);
  }

  #groupAround(row: RowView): Group | undefined {
    if (this.#groups.size === 0) return undefined;
    let task = row.parent;
    while (task && !this.#groups.has(task)) task = task.parent;
    return task && this.#groups.get(task);
  }

  #holdBack(row: RowView, group: Group): void {
    group.held.add(row);
    this.#withheld.add(row);
    dropCollapsed(row, group.held);
    if (group.held.size > MAX_HELD) this.#spill(group);
  }

  /** Prints the group at the end of the log. In the task's old place, the order would depend on the terminal's height. */
  #finish({ task, held }: Group): void {
    this.#groups.delete(task);
    dropCollapsed(task, held);
    batch(() => {
      this.#display.remove(task);
      this.#display.add(withRowsUnder(task, inTreeOrder(held)));
    });
  }

  #dissolve(group: Group): void {
    this.#spill(group);
    this.#groups.delete(group.task);
  }

  /** Prints the held rows before their task has ended. They do not stand under its line, so they have to name it. */
  #spill({ task, held }: Group): void {
    const trees: { top: RowView; under: RowView[] }[] = [];
    for (const row of inTreeOrder(held)) {
      if (row.parent && held.has(row.parent)) trees.at(-1)?.under.push(row);
      else trees.push({ top: row, under: [] });
    }
    held.clear();
    markOverlapped(task);
    for (const { top, under } of trees) this.#display.add(withRowsUnder(top, under));
  }
}

function dropCollapsed(task: RowView, held: Set<RowView>): void {
  if (!task.collapse || task.outcome !== 'success') return;
  for (const row of held) if (collapsesInto(row, task)) held.delete(row);
}
