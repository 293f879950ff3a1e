import { formatLine, labelOf } from '../../format/line';
import type { Change, Row, RowListener } from '../../model/row';
import type { PlainLog } from '../displays';

/** Prints a line about a running row if a child has the terminal, and says whether one has. */
type Print = (row: Row, text: string, isFirst: boolean) => boolean;

/**
 * Reports on running rows as the plain log does, while a child has the terminal and they cannot be drawn. The rows stay
 * in the live display, which prints their outcomes and animates them again when the child has ended.
 */
export class PlainMirror {
  readonly #plain: RowListener;
  readonly #lastLines = new WeakMap<Row, string>();

  constructor(plain: PlainLog, print: Print) {
    // One row may run beside many children in turn, and should not repeat its line for each.
    const printIfNew = (row: Row, text: string): void => {
      const last = this.#lastLines.get(row);
      if (text !== last && print(row, text, last === undefined)) this.#lastLines.set(row, text);
    };
    this.#plain = plain.rows({
      print: printIfNew,
      printFinal: (row) => printIfNew(row, formatLine(row, labelOf(row))),
    });
  }

  /** Prints a running row's line, now or when its delay is over. */
  show(row: Row): void {
    // This cancels a timer that is left from an earlier child.
    this.#plain.remove(row);
    this.#plain.add(row);
  }

  /** Prints a change of a running row, at the plain log's pace. */
  update(row: Row, change: Change): void {
    this.#plain.update(row, change);
  }

  /** Stops the timers of a row that no longer runs or is no longer shown. */
  forget(row: Row): void {
    this.#plain.remove(row);
  }
}
