import type { BarColumns } from '../../format/figures';
import { formatLine } from '../../format/line';
import { formatAbandoned, formatRunning } from '../../format/running';
import { isChangeable, type Row } from '../../model/row';
import { isExiting } from '../../runtime/exit';
import type { Size } from '../streams/device';
import type { Line } from './painter';
import { wrappedLines } from './wrapped';

/** A line that knows its block. */
export interface BlockLine extends Line {
  readonly block?: Block;
  /** Whether it is a line of a finished row, or fixed text. */
  readonly final?: boolean;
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
    if (typeof content === 'string') this.#lines = this.#finalLines(content);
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

  /**
   * Its lines. A finished row is whole. A running row takes at most `maxRows` terminal rows, and each of its lines
   * is cut to the terminal's width, unless it is a spinner of the ora drop-in.
   */
  lines(size: Size, now: number, maxRows = Infinity): BlockLine[] {
    const row = this.row;
    if (!row?.running) {
      this.#lines ??= this.#finalLines(formatLine(row as Row, this.label));
      return this.#lines;
    }
    if (isExiting()) return [{ text: formatAbandoned(row, size.columns, this.label), clipped: true, block: this }];
    if (row.bare) {
      return wrappedLines(row, size, Math.min(maxRows, size.rows), now).map((line) => ({ ...line, block: this }));
    }
    this.#lines ??= formatRunning(row, size.columns, now, this.barColumns).map((text) => ({
      text,
      clipped: true,
      block: this,
    }));
    const lines = this.#lines;
    if (lines.length <= maxRows) return lines;
    // Of a command's output, the newest lines matter most.
    return row.detail ? lines.toSpliced(1, lines.length - maxRows) : lines.slice(0, maxRows);
  }

  #finalLines(text: string): BlockLine[] {
    return text.split('\n').map((line) => ({ text: line, clipped: false, final: true, block: this }));
  }
}
