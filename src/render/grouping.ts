import type { Queue } from '../model/queue';
import { type Change, collapsesInto, type Row } from '../model/row';
import type { TaskScope } from '../model/task-scope';
import { inTreeOrder } from '../model/tree';
import type { Undo } from '../runtime/timers';
import { batch } from '../terminal/batch';
import type { Display } from './display';

/** A group with more finished rows than this prints what it has, so that memory stays flat. */
const MAX_HELD = 20_000;

/** Stands before a display, keeps back what finishes inside a grouped task, and hands it over with the task's end. */
export class Grouping implements Display {
  /** Whether every task is taken for a grouped one. */
  groupsAll = false;
  readonly #display: Display;
  /** The running tasks that hold rows. None of them stands under another. */
  readonly #roots = new Set<Row>();
  /** The changeable rows that the display does not know, since they have finished inside a group. */
  readonly #withheld = new WeakSet<Row>();

  constructor(display: Display) {
    this.#display = display;
  }

  get rolls(): boolean {
    return this.#display.rolls;
  }

  add(row: Row): void {
    const root = this.#rootAbove(row);
    if (root && !row.running) {
      this.#keep(row, root);
      return;
    }
    if (!root && row.kind === 'task' && row.running && (row.grouped || this.groupsAll)) {
      row.held = new Set();
      this.#roots.add(row);
    }
    this.#display.add(row);
  }

  update(row: Row, change: Change): void {
    const root = this.#rootAbove(row);
    if (row.held && !row.running) this.#release(row);
    else if (root && !row.running) {
      if (!this.#withheld.has(row)) this.#display.remove(row);
      this.#keep(row, root);
    } else if (this.#withheld.delete(row)) {
      root?.held?.delete(row);
      this.#display.add(row);
    } else this.#display.update(row, change);
  }

  remove(row: Row): void {
    this.#rootAbove(row)?.held?.delete(row);
    if (row.held) this.#dissolve(row);
    this.#display.remove(row);
  }

  /** Prints all that is held now, as when the process is about to be killed. */
  spillAll(): void {
    for (const root of this.#roots) this.#spill(root);
  }

  /** Prints what the tasks hold that did not ask to be grouped, and lets their further rows pass. */
  ungroup(): void {
    for (const root of this.#roots) if (!root.grouped) this.#dissolve(root);
  }

  hold(asks: boolean): Undo | undefined {
    return this.#display.hold?.(asks);
  }

  wait(queue: Queue): void {
    this.#display.wait?.(queue);
  }

  follow(scope: TaskScope): void {
    this.#display.follow?.(scope);
  }

  #rootAbove(row: Row): Row | undefined {
    let task = this.#roots.size > 0 ? row.parent : undefined;
    while (task && !task.held) task = task.parent;
    return task;
  }

  #keep(row: Row, root: Row): void {
    const held = root.held as Set<Row>;
    held.add(row);
    this.#withheld.add(row);
    dropCollapsed(row, held);
    if (held.size > MAX_HELD) this.#spill(root);
  }

  /** The block takes the place of a new line, so that the log is the same at any height of the terminal. */
  #release(root: Row): void {
    const held = root.held as Set<Row>;
    root.held = undefined;
    this.#roots.delete(root);
    dropCollapsed(root, held);
    batch(() => {
      this.#display.remove(root);
      this.#display.add({ ...root, block: inTreeOrder(held) });
    });
  }

  #dissolve(root: Row): void {
    this.#spill(root);
    root.held = undefined;
    this.#roots.delete(root);
  }

  /** Each finished row goes as a block with those under it, and names its tasks, which are yet to end. */
  #spill(root: Row): void {
    const held = root.held as Set<Row>;
    const blocks: Row[][] = [];
    for (const row of inTreeOrder(held)) {
      if (row.parent && held.has(row.parent)) blocks.at(-1)?.push(row);
      else blocks.push([row]);
    }
    held.clear();
    root.overlapped = true;
    for (const [top, ...block] of blocks) this.#display.add({ ...(top as Row), block });
  }
}

function dropCollapsed(task: Row, held: Set<Row>): void {
  if (!task.collapse || task.outcome !== 'success') return;
  for (const row of held) if (collapsesInto(row, task)) held.delete(row);
}
