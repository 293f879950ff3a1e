import { paint } from '../../format/ansi';
import { ellipsisOf } from '../../format/theme';
import { clip } from '../../format/width';
import { isDelayed, type RowView } from '../../model/row-view';
import { now } from '../../runtime/timers';
import type { Size } from '../streams/device';
import type { Block, BlockLine, DockNode } from './block';
import { totalHeight } from './painter';

/**
 * The area at the bottom of the screen for running rows that would otherwise scroll out of the cursor's reach. It
 * keeps them as a tree, in the order in which they were made.
 */
export class Dock {
  /** How many rows it holds. */
  size = 0;
  /** The rows that their `delay` still hides. They stay out of the tree, so that a frame need not visit them. */
  readonly #hidden: DockNode & { children: Set<Block> } = { children: new Set(), unsorted: false };
  #nextReveal = Infinity;
  readonly #root: DockNode = { children: undefined, unsorted: false };
  /** The highest row id in the tree. A block with a lower one arrives out of order. */
  #newest = 0;

  /** How many of its rows are not hidden by their `delay`. */
  get visible(): number {
    return this.size - this.#hidden.children.size;
  }

  /** Adds a running block, under the nearest docked block that it is indented under. */
  add(block: Block): void {
    this.size++;
    if (block.row?.showAt !== undefined && isDelayed(block.row, now())) {
      block.dockParent = this.#hidden;
      this.#hidden.children.add(block);
      this.#nextReveal = Math.min(this.#nextReveal, block.row.showAt);
      return;
    }
    let above = block.above;
    while (above && (!above.docked || above.dockParent === this.#hidden)) above = above.above;
    this.#attach(block, above ?? this.#root);
  }

  /** Shows a block whose delay is over, or was cut short. */
  reveal(block: Block): void {
    if (block.dockParent === this.#hidden && this.delete(block)) this.add(block);
  }

  /** Shows all the blocks whose delay is over. */
  revealDue(): void {
    if (now() < this.#nextReveal) return;
    this.#nextReveal = Infinity;
    for (const block of oldestFirst(this.#hidden.children)) this.reveal(block);
  }

  /** Removes a block, and returns whether it was docked. The blocks under it move up to its parent. */
  delete(block: Block): boolean {
    const { dockParent, children } = block;
    if (!dockParent) return false;
    dockParent.children?.delete(block);
    if (children) for (const child of children) this.#attach(child, dockParent);
    block.dockParent = block.children = undefined;
    this.size--;
    return true;
  }

  /** The first `count` visible blocks, in tree order. The cost does not depend on how many others there are. */
  first(count: number): Block[] {
    const blocks: Block[] = [];
    const visit = (node: DockNode): void => {
      if (!node.children) return;
      if (node.unsorted) node.children = new Set(oldestFirst(node.children));
      node.unsorted = false;
      for (const child of node.children) {
        if (blocks.length >= count) return;
        blocks.push(child);
        visit(child);
      }
    };
    visit(this.#root);
    return blocks;
  }

  /**
   * The dock's lines, in at most `room` terminal rows. Every block gets one row before any gets a second. A last
   * line counts the blocks that do not fit, plus the `waiting` items of task lists.
   */
  lines(room: number, size: Size, waiting: number, now: number): BlockLine[] {
    if (room < 1 || this.size === 0) return [];
    const blocks = this.first(room + 1);
    const overflows = blocks.length > room;
    if (overflows) blocks.length = Math.max(1, room - 1);
    let spare = overflows ? 0 : room - blocks.length;
    const lines = blocks.flatMap((block) => {
      const own = block.lines(size, now, 1 + spare);
      spare -= Math.max(0, totalHeight(own, size) - 1);
      return own;
    });
    if (overflows && room > 1)
      lines.push(countLine(blocks[0]?.row as RowView, this.visible - blocks.length + waiting, size.columns));
    return lines;
  }

  #attach(block: Block, dockParent: DockNode): void {
    block.dockParent = dockParent;
    dockParent.children ??= new Set();
    dockParent.children.add(block);
    if (idOf(block) < this.#newest) dockParent.unsorted = true;
    else this.#newest = idOf(block);
  }
}

function oldestFirst(blocks: Set<Block>): Block[] {
  return [...blocks].sort((a, b) => idOf(a) - idOf(b));
}

function idOf(block: Block): number {
  return block.row?.id ?? 0;
}

/** The "and 25 more" line, for rows that do not fit. */
export function countLine({ style }: RowView, count: number, columns: number): BlockLine {
  const text = `${' '.repeat(style.margin)}${ellipsisOf(style)} and ${count} more`;
  return { text: paint(style, 'dim', clip(text, columns, ellipsisOf(style))), clipped: true, isCount: true };
}
