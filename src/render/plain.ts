import { labelOf } from '../format/line';
import { type Change, isChangeable, type Redact, type Row } from '../model/row';
import { rowsUnder, withRowsUnder } from '../model/tree';
import type { Undo } from '../runtime/timers';
import { CiFormatter } from './ci/format';
import type { Display } from './display';
import { PlainRows, type Printer } from './plain-rows';

/** Where the plain display writes its lines. */
export interface LineWriter {
  write(text: string): void;
  /** Holds lines back until the result is called, because a prompt has the terminal. */
  openPrompt?(): Undo;
  /** Hides a new secret in the lines that are held back. */
  redact?(redact: Redact): void;
}

/** The display for pipes, files and CI. It only appends. */
export class PlainDisplay implements Display, Printer {
  readonly appendsOnly = true;
  readonly #writer: LineWriter;
  readonly #ci = new CiFormatter();
  readonly #rows: PlainRows;

  /** If `timed` is false, nothing that it prints depends on a clock. `recordLog` needs that. */
  constructor(writer: LineWriter, timed = true) {
    this.#writer = writer;
    this.#rows = new PlainRows(this, { timed });
  }

  /** Whether none of its rows runs. */
  get idle(): boolean {
    return this.#rows.idle;
  }

  hold(interactive: boolean): Undo | undefined {
    return interactive ? this.#writer.openPrompt?.() : undefined;
  }

  add(row: Row): void {
    if (isChangeable(row)) this.#rows.add(row);
    else this.printFinal(row);
  }

  update(row: Row, change: Change): void {
    this.#rows.update(row, change);
  }

  remove(row: Row): void {
    this.#rows.remove(row);
  }

  redact(redact: Redact): void {
    this.#rows.redact(redact);
    this.#writer.redact?.(redact);
  }

  printFinal(row: Row): void {
    this.#rows.beforeLine();
    // Each row of a finished group is formatted by itself, because each may need an annotation or a fold.
    const under = rowsUnder(row);
    let text = this.#ci.finalLine(under ? withRowsUnder(row, []) : row, labelOf(row));
    for (const inner of under ?? []) text += `\n${this.#ci.finalLine(inner, inner.within)}`;
    this.#writer.write(`${text}\n`);
  }

  print(row: Row, text: string): void {
    this.#writer.write(`${this.#ci.interimLine(row, text)}\n`);
  }
}
