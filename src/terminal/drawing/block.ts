import type { BarColumns } from '../../format/figures';
import { formatLine } from '../../format/line';
import { formatAbandoned, formatRunning } from '../../format/running';
import { isChangeable, type Row } from '../../model/row';
import { isExiting } from '../../runtime/exit';
import type { Line } from './painter';

/** A line that knows its block. */
export interface BlockLine extends Line {
  readonly block?: Block;
  /** Whether it stands for rows that are not shown. */
  readonly counts?: boolean;
}

/** A place in the dock's tree: its root, or a docked block. */
export interface Holder {
  children: Set<Block> | undefined;
  unsorted: boolean;
}

/** Lines that stand and move together: those of one row, or fixed text. */
export class Block implements Holder {
  /** Its place in the dock, while it is there. Only the dock changes these three. */
  holder: Holder | undefined;
  children: Set<Block> | undefined;
  unsorted = false;
  /** Whether the layout counts it among the rows that animate. */
  animating = false;
  /** The block that this one is indented under. */
  above: Block | undefined;
  /** The names of its tasks, where it does not stand under them. */
  label = '';
  /** Whether it has changed since it was last drawn. */
  dirty = true;
  /** Whether a heading stands in the log for it while it runs in the dock. */
  headed = false;
  /** The widths that its bar shares with the bars beside it. */
  barColumns: BarColumns | undefined;
  readonly row: Row | undefined;
  /** Whether somebody else wrote it. */
  readonly foreign: boolean;
  #lines: BlockLine[] | undefined;

  constructor(content: Row | string, foreign = false) {
    this.foreign = foreign;
    if (typeof content === 'string') this.#lines = this.#toLines(content.split('\n'), false);
    else this.row = content;
  }

  /** Whether it is in the dock. */
  get docked(): boolean {
    return this.holder !== undefined;
  }

  /** Whether work is under way in it. */
  get running(): boolean {
    return this.row?.running === true;
  }

  /** Whether it may ever have to be rewritten. */
  get changeable(): boolean {
    return this.row !== undefined && isChangeable(this.row);
  }

  /** Whether it is indented under `block`, at any depth. */
  isUnder(block: Block): boolean {
    return this.above !== undefined && (this.above === block || this.above.isUnder(block));
  }

  /** Has its row formatted anew at the next frame. */
  invalidate(): void {
    if (this.row) this.#lines = undefined;
  }

  /** Its lines: cut to `columns` while it runs, and whole once it does not. */
  lines(columns: number, now: number): BlockLine[] {
    const row = this.row as Row;
    this.#lines ??= row.running
      ? this.#toLines(
          isExiting()
            ? [formatAbandoned(row, columns, this.label)]
            : formatRunning(row, columns, now, this.barColumns),
          true,
        )
      : this.#toLines(formatLine(row, this.label).split('\n'), false);
    return this.#lines;
  }

  #toLines(texts: string[], clipped: boolean): BlockLine[] {
    return texts.map((text) => ({ text, clipped, block: this }));
  }
}
