import { alignBars, type BarColumns } from '../../format/figures';
import { formatHeading, labelOf } from '../../format/line';
import type { Queue } from '../../model/queue';
import { collapsesInto, isAnimating, isInside, type Redact } from '../../model/row';
import { isDelayed, type RowView } from '../../model/row-view';
import type { Author } from '../sharing/foreign-text';
import type { Size } from '../streams/device';
import { Block, type BlockLine } from './block';
import { Dock } from './dock';
import { type Frame, heightAt, totalHeight } from './painter';
import { withWaiting } from './waiting';

/** The part of the layout that a new running row asks for. It may still be put in the other: see `#create`. */
export type Area = 'flow' | 'dock';

/**
 * Decides where each row is on the screen. The flow is the end of the log, from the first block that can still
 * change. The dock is below it. Both must stay within the cursor's reach, since what has scrolled off the top
 * cannot be rewritten. A block that would scroll off is moved to the dock if it runs. Otherwise it is retired:
 * drawn a last time and forgotten.
 */
export class Layout {
  #flow: Block[] = [];
  readonly #dock = new Dock();
  readonly #animating = new Set<RowView>();
  readonly #queues = new Set<Queue>();
  readonly #blocks = new Map<RowView, Block>();
  readonly #barColumns = new WeakMap<RowView, BarColumns>();
  /** The latest block at each depth. A padded row has no `parent`, so this is how it finds the row that it is under. */
  readonly #outline: Block[] = [];

  /** Whether anything is waiting to be drawn or can still change. */
  get active(): boolean {
    return this.#flow.length > 0 || this.#dock.size > 0 || this.hasWaiting;
  }

  /** Whether any row needs a frame at every tick. */
  get animating(): boolean {
    return this.#animating.size > 0;
  }

  /** Whether items of a list wait for their turn. */
  get hasWaiting(): boolean {
    return this.#queues.size > 0;
  }

  /** How many blocks are in the flow. */
  get length(): number {
    return this.#flow.length;
  }

  /** How many rows are in the dock, apart from those that their delay hides. */
  get docked(): number {
    return this.#dock.visible;
  }

  /** Records the waiting items of a task list, and returns whether the list is new. */
  wait(queue: Queue): boolean {
    if (queue.size > 0) return this.#queues.size < this.#queues.add(queue).size;
    this.#queues.delete(queue);
    return false;
  }

  /** Places a new row, or marks a known one as changed. A row that was retired counts as new. */
  put(row: RowView, area: Area): void {
    const block = this.#blocks.get(row) ?? this.#create(row, area);
    if (isAnimating(row)) this.#animating.add(row);
    else this.#animating.delete(row);
    block.dirty = true;
    block.invalidate();
    if (row.running) this.#dock.reveal(block);
    else if (this.#dock.delete(block)) this.#insert(block, row);
    if (row.collapse && row.outcome === 'success') this.#drop((each) => !!each.row && collapsesInto(each.row, row));
  }

  /** Takes a row off the screen. */
  remove(row: RowView): void {
    const block = this.#blocks.get(row);
    if (!block) return;
    this.#animating.delete(row);
    const index = this.#dock.delete(block) ? -1 : this.#flow.indexOf(block);
    if (index >= 0) this.#flow.splice(index, 1);
    this.#blocks.delete(row);
  }

  /** Returns whether a finished row can simply be appended to the log. If so, a new row also ends the outline at its depth. */
  passThrough(row: RowView): boolean {
    if (this.#flow.length > 0 || (row.depth > 0 && !(row.parent && this.#blocks.get(row.parent)?.hasHeading)))
      return false;
    if (!this.#blocks.has(row)) this.#outline.length = Math.min(this.#outline.length, row.depth);
    return true;
  }

  /** Hides a new secret in every block. */
  redact(redact: Redact): void {
    for (const block of new Set([...this.#flow, ...this.#blocks.values()])) block.redact(redact);
  }

  /** Prints a heading for a docked task, unless the log has one already. */
  addHeadingFor(task: RowView): void {
    this.#addHeading(this.#blocks.get(task));
  }

  /** The rows in the dock, including those that their delay hides, in the order in which they were made. */
  dockedRows(): RowView[] {
    const rows = [...this.#blocks.values()].flatMap((block) => (block.docked && block.row) || []);
    return rows.sort((a, b) => a.id - b.id);
  }

  /** Adds whole lines of fixed text. Other code writes its own lines itself, but the cursor has to allow for them. */
  addText(text: string, author: Author): void {
    this.#flow.push(new Block(text, author === 'foreign'));
  }

  /**
   * Handles blocks that the cursor can no longer reach, for example after a resize. Running ones move to the dock.
   * Finished ones are forgotten, unless they have a change that is not drawn yet.
   */
  dropUnreachable(lost: ReadonlySet<Block | undefined>): void {
    for (const block of this.#flow.filter((each) => lost.has(each) && each.running)) {
      block.hasHeading = true;
      this.#dock.add(block);
    }
    this.#flow = this.#flow.filter((block) => !block.docked);
    this.#drop((block) => lost.has(block) && !block.dirty);
  }

  /** Makes the next frame format the visible running rows again, for the time `now`. */
  animate(size: Size, now: number): void {
    this.#dock.revealDue();
    const blocks = this.#flow.filter((block) => block.running).concat(this.#dock.first(size.rows));
    const rows = blocks.map((block) => block.row as RowView);
    alignBars(rows, this.#barColumns, now);
    for (const block of blocks) {
      block.barColumns = this.#barColumns.get(block.row as RowView);
      block.invalidate();
    }
  }

  /** Builds the next frame. At most `reach` terminal rows of it may still change afterwards. */
  compose(size: Size, reach: number, withDock: boolean, now: number): Frame<BlockLine> {
    const queues = withDock ? [...this.#queues].filter(({ parent }) => !parent || !isDelayed(parent, now)) : [];
    const waiting = queues.reduce((sum, queue) => sum + queue.size, 0);
    // Waiting items only get rows that nothing else needs, but one row is kept for the line that counts them.
    const room = waiting > 0 && reach > 2 ? reach - 1 : reach;
    const lines: BlockLine[] = [];
    const emit = (block: Block): void => {
      for (const line of block.lines(size, now)) lines.push(line);
      block.dirty = false;
    };
    const dockLines = (): BlockLine[] => (withDock ? this.#dock.lines(room, size, waiting, now) : []);

    let dock = dockLines();
    for (let top = this.#flow[0]; top; top = this.#flow[0]) {
      if (top.changeable && this.#fits(size, room - totalHeight(dock, size), now)) break;
      if (top.running) {
        this.#dockTop(top);
        dock = dockLines();
      } else {
        emit(top);
        this.#flow.shift();
        if (top.row) this.#blocks.delete(top.row);
      }
    }
    const retired = lines.length;
    this.#flow.forEach(emit);
    const all = lines.concat(dock);
    if (waiting === 0 || dock.at(-1)?.isCount) return { lines: all, retired };
    const spare = reach - totalHeight(all.slice(retired), size);
    return { lines: withWaiting(all, retired, queues, spare, size.columns), retired };
  }

  #create(row: RowView, area: Area): Block {
    const block = new Block(row);
    block.above = row.depth > 0 ? this.#blockAbove(row) : undefined;
    if (this.#outline.length > row.depth + 1) this.#outline.length = row.depth + 1;
    this.#outline[row.depth] = block;
    this.#blocks.set(row, block);
    // Once any row is docked, new ones are docked too. In the flow they would appear above older rows.
    if (row.running && (area === 'dock' || this.#dock.size > 0) && !this.#parentInFlow(row)) this.#dock.add(block);
    else this.#insert(block, row);
    return block;
  }

  /** The block that `row` is indented under: an earlier row of its task with less padding, or else the task. */
  #blockAbove(row: RowView): Block | undefined {
    const nearest = this.#outline.slice(0, row.depth).findLast(Boolean);
    return nearest?.row?.parent === row.parent && nearest ? nearest : row.parent && this.#blocks.get(row.parent);
  }

  #parentInFlow({ parent }: RowView): boolean {
    const block = parent && this.#blocks.get(parent);
    return block !== undefined && !block.docked;
  }

  /** Inserts a block after the last block of its task, or at the end if its task is not in the flow. */
  #insert(block: Block, row: RowView): void {
    const task = row.parent;
    if (task && this.#parentInFlow(row)) {
      const flow = this.#flow;
      const belongs = (each: Block): boolean => each.row === task || (!!each.row && isInside(each.row, task));
      const last = flow.findLastIndex(belongs);
      // Text from other code may have come from this same task, so nothing is inserted above it.
      const place = flow.findLastIndex((each) => each.foreign) > last ? flow.length : last + 1;
      const taskIndex = flow.findLastIndex((each) => each.row === task);
      const since = flow.slice(taskIndex, place);
      block.label = since.every((each) => !each.row || belongs(each)) ? row.within : labelOf(row);
      flow.splice(place, 0, block);
    } else {
      block.label = labelOf(row);
      this.#addHeading(block.above);
      this.#flow.push(block);
    }
  }

  /** Prints the heading of a docked row, once, before the first line that is indented under it. */
  #addHeading(block: Block | undefined): void {
    if (!block?.row || block.hasHeading || !block.docked) return;
    this.#addHeading(block.above);
    this.#flow.push(headingOf(block, labelOf(block.row)));
  }

  /**
   * Moves the flow's first block, and the running blocks under it, to the dock. A block with finished lines under
   * it leaves a heading in its place.
   */
  #dockTop(top: Block): void {
    const flow = this.#flow;
    this.#flow = flow.flatMap((block) => {
      if (!block.running || (block !== top && !block.isUnder(top))) return [block];
      this.#dock.add(block);
      return flow.some((other) => !other.running && other.isUnder(block)) ? [headingOf(block, block.label)] : [];
    });
  }

  #fits(size: Size, room: number, now: number): boolean {
    let left = room;
    for (const block of this.#flow) {
      const lines = block.lines(size, now);
      // A delayed row counts as one line. Otherwise any number would fit, and each frame would visit them all.
      if (lines.length === 0 && --left < 0) return false;
      for (const line of lines) {
        left -= heightAt(line, size);
        if (left < 0) return false;
      }
    }
    return true;
  }

  #drop(isDropped: (block: Block) => boolean): void {
    this.#flow = this.#flow.filter((block) => {
      if (!isDropped(block)) return true;
      if (block.row) this.#blocks.delete(block.row);
      return false;
    });
  }
}

function headingOf(block: Block, label: string): Block {
  block.hasHeading = true;
  return new Block(formatHeading(block.row as RowView, label));
}
