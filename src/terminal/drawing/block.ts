import type { BarColumns } from '../../format/figures';
import { formatLine } from '../../format/line';
import { formatAbandoned, formatRunning } from '../../format/running';
import { isChangeable, type Redact, redactRow } from '../../model/row';
import type { RowView } from '../../model/row-view';
import { rowsUnder } from '../../model/tree';
import { isExiting } from '../../runtime/exit';
import type { Size } from '../streams/device';
import type { Line } from './painter';
import { wrappedLines } from './wrapped';

/** A line on the screen, with the block that it belongs to. */
export interface BlockLine extends Line {
  readonly block?: Block;
  /** Whether it is a line of a finished row, or fixed text. */
  readonly final?: boolean;
  /** Whether it is the "and 25 more" line. */
  readonly isCount?: boolean;
}

/** A node of the dock's tree: its root, or a docked block. */
export interface DockNode {
  children: Set<Block> | undefined;
  /** Whether `children` may be out of order. They are sorted only when they are next drawn. */
  unsorted: boolean;
}

/** The unit that the layout moves: the lines of one row with the live display's notes on it, or fixed text. */
export class Block implements DockNode {
  /** Its parent in the dock's tree, while it is docked. Only the dock changes this and the next two fields. */
  dockParent: DockNode | undefined;
  children: Set<Block> | undefined;
  unsorted = false;
  /** The block that this one is indented under. */
  above: Block | undefined;
  /** The task names to put before the message, if indentation does not show which task the row belongs to. */
  label = '';
  /** Whether it has changed since it was last drawn. */
  dirty = true;
  /** Whether the log has a heading for this docked row, so that lines can be indented under it. */
  hasHeading = false;
  /** The widths that its bar shares with the bars beside it. */
  barColumns: BarColumns | undefined;
  readonly row: RowView | undefined;
  /** Whether other code wrote the text, for example with `console.log`. */
  readonly foreign: boolean;
  #lines: BlockLine[] | undefined;

  constructor(content: RowView | string, foreign = false) {
    this.foreign = foreign;
    if (typeof content === 'string') this.#lines = this.#finalLines(content);
    else this.row = content;
  }

  /** Whether it is in the dock. */
  get docked(): boolean {
    return this.dockParent !== undefined;
  }

  /** Whether its row is still running. */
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

  /** Hides a new secret. Other code's text stays as it is, because only that code could have redacted it. */
  redact(redact: Redact): void {
    if (this.foreign) return;
    this.label = redact(this.label);
    for (const row of this.row ? [this.row, ...(rowsUnder(this.row) ?? [])] : []) redactRow(row, redact);
    this.#lines = this.row ? undefined : this.#lines?.map((line) => ({ ...line, text: redact(line.text) }));
  }

  /** Drops the cached lines, so that the next frame formats the row again. */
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
      this.#lines ??= this.#finalLines(formatLine(row as RowView, this.label));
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
