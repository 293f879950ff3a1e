import { labelOf } from '../format/line';
import { isChangeable, type Redact } from '../model/row';
import type { Held, RowView } from '../model/row-view';
import { rowsUnder, withRowsUnder } from '../model/tree';
import type { Undo } from '../runtime/timers';
import { CiFormatter } from './ci/format';
import { PlainRows } from './plain-rows';

/** Where the plain display writes its lines. */
export interface LineWriter {
  write(text: string): void;
  /** Holds lines back until the result is called, because a prompt has the terminal. */
  openPrompt?(): Undo;
  /** Hides a new secret in the lines that are held back. */
  redact?(redact: Redact): void;
}

/** The display for pipes, files and CI. It only appends. */
export class PlainDisplay extends PlainRows {
  readonly appendsOnly = true;
  readonly #writer: LineWriter;
  readonly #ci = new CiFormatter();

  /** If `timed` is false, nothing that it prints depends on a clock. `recordLog` needs that. */
  constructor(writer: LineWriter, timed = true) {
    super({ timed });
    this.#writer = writer;
  }

  hold(held: Held): Undo | undefined {
    return held === 'rowsAndLines' ? this.#writer.openPrompt?.() : undefined;
  }

  override add(row: RowView): void {
    if (isChangeable(row)) super.add(row);
    else this.printFinal(row);
  }

  override redact(redact: Redact): void {
    super.redact(redact);
    this.#ci.redact(redact);
    this.#writer.redact?.(redact);
  }

  protected printFinal(row: RowView): void {
    this.beforeLine();
    // Each row of a finished group is formatted by itself, because each may need an annotation or a fold.
    const under = rowsUnder(row);
    let text = this.#ci.finalLine(under ? withRowsUnder(row, []) : row, labelOf(row));
    for (const inner of under ?? []) text += `\n${this.#ci.finalLine(inner, inner.within)}`;
    this.#writer.write(`${text}\n`);
  }

  protected print(row: RowView, text: string): void {
    this.#writer.write(`${this.#ci.interimLine(row, text)}\n`);
  }
}
