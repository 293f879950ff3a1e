import { formatLine, labelOf } from '../format/line';
import type { Row } from '../model/row';
import type { Mirror, PrintMirrored } from '../terminal/displays';
import { PlainRows } from './plain-rows';

/** Reports on the live display's running rows as the plain log would, while a child has the terminal. */
export class PlainMirror extends PlainRows implements Mirror {
  constructor(printMirrored: PrintMirrored) {
    // One row may run beside many children in turn, and should not repeat its line for each.
    const lastLines = new WeakMap<Row, string>();
    const print = (row: Row, text: string): void => {
      const last = lastLines.get(row);
      if (text !== last && printMirrored(row, text, last === undefined)) lastLines.set(row, text);
    };
    // Reminders would be printed over a child that is an editor or a pager.
    super({ print, printFinal: (row) => print(row, formatLine(row, labelOf(row))) }, { reminds: false });
  }

  override add(row: Row): void {
    // This cancels a timer that is left from an earlier child.
    this.remove(row);
    super.add(row);
  }
}
