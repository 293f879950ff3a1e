import { alignBars, type BarColumns } from '../../format/figures';
import { formatHeading, labelOf } from '../../format/line';
import type { Queue } from '../../model/queue';
import { collapsesInto, isAnimating, isDelayed, isInside, type Row } from '../../model/row';
import type { Size } from '../streams/device';
import { Block, type BlockLine } from './block';
import { Dock } from './dock';
import { type Frame, heightAt, totalHeight } from './painter';
import { withWaiting } from './waiting';

/**
 * Decides where each row stands. The flow is the end of the log, from the first block that can still change;
 * under it is the dock. Together they are kept within the cursor's reach: what would scroll out of it is
 * retired if it is final, and moved to the dock if it runs.
 */
export class Layout {
  /** How many rows need a frame at every tick. */
  animating = 0;
  #flow: Block[] = [];
  readonly #dock = new Dock();
  readonly #queues = new Set<Queue>();
  readonly #blocks = new Map<Row, Block>();
  readonly #barColumns = new WeakMap<Row, BarColumns>();
  /** The latest block at each depth, to find what padding has put a new one under. */
  #outline: Block[] = [];

  /** Whether anything is waiting to be drawn or can still change. */
  get active(): boolean {
    return this.#flow.length > 0 || this.#dock.size > 0 || this.hasWaiting;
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

  /** Takes note of the items that wait in a list, and says whether it is new. */
  wait(queue: Queue): boolean {
    if (queue.size > 0) return this.#queues.size < this.#queues.add(queue).size;
    this.#queues.delete(queue);
    return false;
  }

  /** Places a new row, in the dock if it is `toDock`, or takes note of a change. One that was retired is placed anew. */
  put(row: Row, toDock: boolean): void {
    const block = this.#blocks.get(row) ?? this.#create(row, toDock);
    this.#count(block, isAnimating(row));
    block.dirty = true;
    block.invalidate();
    if (row.running) this.#dock.reveal(block);
    else if (this.#dock.delete(block)) this.#insert(block, row);
    if (row.collapse && row.outcome === 'success') this.#drop((each) => !!each.row && collapsesInto(each.row, row));
  }

  /** Takes a row off the screen. */
  remove(row: Row): void {
    const block = this.#blocks.get(row);
    if (!block) return;
    this.#count(block, false);
    const index = this.#dock.delete(block) ? -1 : this.#flow.indexOf(block);
    if (index >= 0) this.#flow.splice(index, 1);
    this.#blocks.delete(row);
  }

  /** Lets go of a final row if it can simply be appended to the log, and says whether it can. */
  passThrough(row: Row): boolean {
    if (this.#flow.length > 0 || (row.depth > 0 && !(row.parent && this.#blocks.get(row.parent)?.headed)))
      return false;
    if (this.#blocks.has(row)) this.remove(row);
    else this.#outline.length = Math.min(this.#outline.length, row.depth);
    return true;
  }

  /** Gives a task in the dock a heading in the log, unless it has one. */
  introduce(task: Row): void {
    this.#introduce(this.#blocks.get(task));
  }

  /** The rows in the dock, including those that their delay hides, in the order in which they were made. */
  dockedRows(): Row[] {
    const rows = [...this.#blocks.values()].flatMap((block) => (block.docked && block.row) || []);
    return rows.sort((a, b) => a.id - b.id);
  }

  /** Removes all the rows in the dock, and returns them. */
  evict(): Row[] {
    const rows = this.dockedRows();
    for (const row of rows) this.remove(row);
    return rows;
  }

  /** Counts somebody else's whole lines as part of the log. */
  addText(text: string): void {
    this.#flow.push(new Block(text, true));
  }

  /** Takes note that these blocks are out of the cursor's reach. One with news to show is drawn anew. */
  lose(lost: ReadonlySet<Block | undefined>): void {
    for (const block of this.#flow.filter((each) => lost.has(each) && each.running)) {
      block.headed = true;
      this.#dock.add(block);
    }
    this.#flow = this.#flow.filter((block) => !block.docked);
    this.#drop((block) => lost.has(block) && !block.dirty);
  }

  /** Has the running rows that can be seen formatted anew, for the time `now`. */
  animate(size: Size, now: number): void {
    this.#dock.revealDue();
    const blocks = this.#flow.filter((block) => block.running).concat(this.#dock.first(size.rows));
    alignBars(
      blocks.map((block) => block.row as Row),
      this.#barColumns,
      now,
    );
    for (const block of blocks) {
      block.barColumns = this.#barColumns.get(block.row as Row);
      block.invalidate();
    }
  }

  /** The next frame, with at most `room` terminal rows that can still change. */
  compose(size: Size, reach: number, withDock: boolean, now: number): Frame<BlockLine> {
    const queues =
      withDock && this.hasWaiting
        ? [...this.#queues].filter(({ parent }) => !parent || !isDelayed(parent, now))
        : [];
    const waiting = queues.reduce((sum, queue) => sum + queue.size, 0);
    // Waiting items give way to all else, down to the line that counts them.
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
    if (!this.active) this.#outline = [];
    const all = lines.concat(dock);
    if (waiting === 0 || dock.at(-1)?.counts) return { lines: all, retired };
    const spare = reach - totalHeight(all.slice(retired), size);
    return { lines: withWaiting(all, retired, queues, spare, size.columns), retired };
  }

  #create(row: Row, toDock: boolean): Block {
    const block = new Block(row);
    block.above = row.depth > 0 ? this.#above(row) : undefined;
    if (this.#outline.length > row.depth + 1) this.#outline.length = row.depth + 1;
    this.#outline[row.depth] = block;
    this.#blocks.set(row, block);
    // Behind the rows that are docked already, to keep the order in which they were made.
    if (row.running && (toDock || this.#dock.size > 0) && !this.#parentInFlow(row)) this.#dock.add(block);
    else this.#insert(block, row);
    return block;
  }

  /** The row that padding has put this one under, within its task; or else its task. */
  #above(row: Row): Block | undefined {
    const nearest = this.#outline.slice(0, row.depth).findLast(Boolean);
    return nearest?.row?.parent === row.parent && nearest ? nearest : row.parent && this.#blocks.get(row.parent);
  }

  #count(block: Block, animating: boolean): void {
    this.animating += Number(animating) - Number(block.animating);
    block.animating = animating;
  }

  #parentInFlow({ parent }: Row): boolean {
    const block = parent && this.#blocks.get(parent);
    return block !== undefined && !block.docked;
  }

  /** Puts a block after the last of its task's, or at the end if its task has left the flow. */
  #insert(block: Block, row: Row): void {
    const task = row.parent;
    if (task && this.#parentInFlow(row)) {
      const flow = this.#flow;
      const belongs = (each: Block): boolean => each.row === task || (!!each.row && isInside(each.row, task));
      const last = flow.findLastIndex(belongs);
      // What others have written may have come from the same task, so nothing is put above it.
      const place = flow.findLastIndex((each) => each.foreign) > last ? flow.length : last + 1;
      const since = flow.slice(
        flow.findLastIndex((each) => each.row === task),
        place,
      );
      block.label = since.every((each) => !each.row || belongs(each)) ? row.within : labelOf(row);
      flow.splice(place, 0, block);
    } else {
      block.label = labelOf(row);
      this.#introduce(block.above);
      this.#flow.push(block);
    }
  }

  /** Prints the heading of a docked row, once, before the first line that is indented under it. */
  #introduce(block: Block | undefined): void {
    if (!block?.row || block.headed || !block.docked) return;
    this.#introduce(block.above);
    this.#flow.push(headingOf(block, labelOf(block.row)));
  }

  /** Docks the first block and the running ones under it. Each that has final lines under it leaves a heading. */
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
      // A row that its delay hides keeps a place, or there would be no end to those that fit.
      if (lines.length === 0 && --left < 0) return false;
      for (const line of lines) {
        left -= heightAt(line, size);
        if (left < 0) return false;
      }
    }
    return true;
  }

  #drop(goes: (block: Block) => boolean): void {
    this.#flow = this.#flow.filter((block) => {
      if (!goes(block)) return true;
      if (block.row) this.#blocks.delete(block.row);
      return false;
    });
  }
}

function headingOf(block: Block, label: string): Block {
  block.headed = true;
  return new Block(formatHeading(block.row as Row, label));
}
