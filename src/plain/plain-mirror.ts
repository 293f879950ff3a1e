import { formatLine, labelOf } from '../format/line';
import type { RowView } from '../model/row-view';
import { PlainRows } from './plain-rows';

/** Prints a line of the mirror if a child still has the terminal, and returns whether it did. */
type PrintMirrored = (row: RowView, text: string, isFirst: boolean) => boolean;

/** Reports on the live display's running rows as the plain log would, while a child has the terminal. */
export class PlainMirror extends PlainRows {
  readonly #printMirrored: PrintMirrored;
  /** One row may run beside many children in turn, and should not repeat its line for each. */
  readonly #lastLines = new WeakMap<RowView, string>();

  constructor(printMirrored: PrintMirrored) {
    // Reminders would be printed over a child that is an editor or a pager.
    super({ reminds: false });
    this.#printMirrored = printMirrored;
  }

  override add(row: RowView): void {
    // This cancels a timer that is left from an earlier child.
    this.remove(row);
    super.add(row);
  }

  protected printFinal(row: RowView): void {
    this.print(row, formatLine(row, labelOf(row)));
  }

  protected print(row: RowView, text: string): void {
    const last = this.#lastLines.get(row);
    if (text !== last && this.#printMirrored(row, text, last === undefined)) this.#lastLines.set(row, text);
  }
}
