import { paint } from '../format/ansi';
import { ellipsisOf } from '../format/theme';
import { clip } from '../format/width';
import { isDelayed, type Row } from '../model/row';
import type { Block, BlockLine } from './block';

/** A docked block, or the dock's root, with the docked blocks under it. */
interface Branch {
  readonly block?: Block;
  holder?: Branch;
  children?: Set<Branch>;
  unsorted?: boolean;
}

/** The running rows that have lost their place in the log and stay at the bottom, as a tree in the order made. */
export class Dock {
  readonly #root: Branch = {};
  readonly #branches = new Map<Block, Branch>();
  #newest = 0;

  /** How many rows it holds. */
  get size(): number {
    return this.#branches.size;
  }

  /** Whether it holds `block`. */
  has(block: Block): boolean {
    return this.#branches.has(block);
  }

  /** Takes in a running block. */
  add(block: Block): void {
    let above = block.above;
    while (above && !this.has(above)) above = above.above;
    const branch: Branch = { block };
    this.#branches.set(block, branch);
    this.#attach(branch, (above && this.#branches.get(above)) ?? this.#root);
  }

  /** Lets a block go, and says whether it was here. The blocks under it stay. */
  delete(block: Block): boolean {
    const branch = this.#branches.get(block);
    if (!branch?.holder) return false;
    branch.holder.children?.delete(branch);
    for (const child of branch.children ?? []) this.#attach(child, branch.holder);
    return this.#branches.delete(block);
  }

  /** The first `count` blocks that can be seen. The cost does not grow with the rest. */
  first(count: number, now: number): Block[] {
    const blocks: Block[] = [];
    const visit = (branch: Branch): void => {
      if (branch.unsorted)
        branch.children = new Set([...(branch.children ?? [])].sort((a, b) => idOf(a) - idOf(b)));
      branch.unsorted = false;
      for (const child of branch.children ?? []) {
        if (blocks.length >= count) return;
        if (child.block?.row && !isDelayed(child.block.row, now)) blocks.push(child.block);
        visit(child);
      }
    };
    visit(this.#root);
    return blocks;
  }

  /** At most `room` lines. Every row gets its first line before any gets a second; the rest are counted. */
  lines(room: number, columns: number, now: number): BlockLine[] {
    if (room < 1 || this.size === 0) return [];
    const blocks = this.first(room + 1, now);
    const overflows = blocks.length > room;
    if (overflows) blocks.length = Math.max(1, room - 1);
    let spare = room - blocks.length - (overflows ? 1 : 0);
    const lines = blocks.flatMap((block) => {
      const all = block.lines(columns, now);
      const extra = Math.max(0, Math.min(spare, all.length - 1));
      spare -= extra;
      // Of a command's output, the newest lines matter.
      const under = block.row?.detail ? all.slice(all.length - extra) : all.slice(1, 1 + extra);
      return all.slice(0, 1).concat(under);
    });
    if (overflows && room > 1) lines.push(countLine(blocks[0]?.row as Row, this.size - blocks.length, columns));
    return lines;
  }

  #attach(branch: Branch, holder: Branch): void {
    branch.holder = holder;
    holder.children ??= new Set();
    holder.children.add(branch);
    if (idOf(branch) < this.#newest) holder.unsorted = true;
    else this.#newest = idOf(branch);
  }
}

function idOf(branch: Branch): number {
  return branch.block?.row?.id ?? 0;
}

function countLine({ style }: Row, count: number, columns: number): BlockLine {
  const text = `${' '.repeat(style.margin)}${ellipsisOf(style)} and ${count} more`;
  return { text: paint(style, 'dim', clip(text, columns, ellipsisOf(style))), clipped: true };
}
