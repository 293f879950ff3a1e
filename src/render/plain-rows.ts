import { formatFigures, shownMeter } from '../format/figures';
import { formatHeading, labelOf, lastedLong, tookText } from '../format/line';
import { NO_FIELDS } from '../model/fields';
import { type Change, elapsedOf, isDelayed, type Row, type RowListener } from '../model/row';
import { every, now, type Undo } from '../runtime/timers';
import { Reminder } from './reminder';
import { Throttle } from './throttle';

const UPDATE_MS = 5000;
/** A grouped task says that it has started only if its block is slow to come. */
const GROUP_HEADING_MS = 10_000;

/** The log that only grows. */
export interface Printer {
  /** Prints a row as it stays in the log. */
  printFinal(row: Row): void;
  /** Prints a line about a row. */
  print(row: Row, text: string): void;
}

/** What a row said last, without the time. */
interface Said {
  readonly words: string;
  readonly figures: string;
}

/** Decides what a row that can change says in a log that only grows, and when. */
export class PlainRows implements RowListener {
  readonly #printer: Printer;
  readonly #throttle: Throttle | undefined;
  readonly #reminder: Reminder | undefined;
  readonly #said = new WeakMap<Row, Said>();
  readonly #delayed = new Map<Row, Undo>();

  /** If `timed` is false, no timer runs: every change of text is printed at once, and figures never are. */
  constructor(printer: Printer, timed: boolean) {
    this.#printer = printer;
    if (!timed) return;
    this.#throttle = new Throttle(UPDATE_MS, (row, onTime) => this.#printUpdate(row, onTime), hasFigures);
    this.#reminder = new Reminder((row, text) => this.#print(row, text));
  }

  /** Whether none of its rows runs. */
  get idle(): boolean {
    return this.#reminder?.idle !== false && this.#delayed.size === 0;
  }

  /** Prints the updates that the line which is about to be printed must not overtake. */
  makeWay(): void {
    this.#throttle?.flush();
    this.#reminder?.heard();
  }

  add(row: Row): void {
    if (isQuiet(row)) this.#reminder?.track(row);
    else if (isGroup(row)) this.#startIn(row, GROUP_HEADING_MS);
    else if (isDelayed(row, now())) this.#startIn(row, (row.showAt ?? 0) - now());
    else this.#start(row);
  }

  update(row: Row, change: Change): void {
    if (isQuiet(row) || (row.bare && row.running)) return;
    if (change === 'outcome') {
      this.#track(row);
      if (this.#repeatsTitle(row)) this.#printTook(row);
      else this.#printer.printFinal(row);
      if (row.kind === 'handle') this.#said.set(row, { words: wordsOf(row), figures: '' });
    } else if (!this.#delayed.has(row)) {
      this.#reminder?.track(row);
      // A handle's bar is a part of its line, while the figures of another row are left out until their time.
      const pressing = row.kind === 'handle' || change === 'text' || change === 'note';
      if (this.#throttle) this.#throttle.offer(row, pressing, change !== 'note' && hasFigures(row));
      else if (pressing && !isGroup(row)) this.#printUpdate(row, false);
    } else if (!isGroup(row) && !isDelayed(row, now())) this.#start(row);
  }

  remove(row: Row): void {
    this.#track(row);
  }

  #startIn(row: Row, ms: number): void {
    if (this.#throttle)
      this.#delayed.set(
        row,
        every(ms, () => this.#start(row)),
      );
  }

  #start(row: Row): void {
    this.#track(row);
    this.makeWay();
    if (row.kind === 'handle') this.#printer.printFinal(row);
    else this.#print(row, formatHeading(row, labelOf(row), '', !isTitle(row)));
    this.#said.set(row, { words: wordsOf(row), figures: formatFigures(row, now()) });
  }

  #printUpdate(row: Row, onTime: boolean): boolean {
    const said = this.#said.get(row);
    const words = wordsOf(row);
    const figures = onTime ? formatFigures(row.frozen ?? row, now()) : '';
    if (words === said?.words && (figures === '' || figures === said.figures)) return false;
    this.#said.set(row, { words, figures });
    this.#print(row, formatHeading(row, labelOf(row), figures, !isTitle(row)));
    return true;
  }

  #repeatsTitle(row: Row): boolean {
    const addsNothing = row.outcome === 'success' && !row.output?.length && !row.folded?.length;
    return addsNothing && isTitle(row) && wordsOf(row) === this.#said.get(row)?.words;
  }

  #printTook(row: Row): void {
    if (!lastedLong(row)) return;
    const message = tookText(elapsedOf(row, now()), row.style);
    const place = { parent: row, within: '', depth: row.depth + 1 };
    this.#printer.printFinal({
      ...row,
      ...place,
      kind: 'line',
      outcome: undefined,
      fields: NO_FIELDS,
      meter: undefined,
      message,
    });
  }

  #print(row: Row, text: string): void {
    this.#reminder?.heard();
    this.#printer.print(row, text);
  }

  #track(row: Row): void {
    this.#delayed.get(row)?.();
    this.#delayed.delete(row);
    this.#throttle?.shown(row);
    this.#reminder?.track(row);
  }
}

/** goreleaser prints a title as it is, and not again when all has gone well. */
function isTitle(row: Row): boolean {
  return row.style.tookLines && row.kind === 'task';
}

/** Whether a row says nothing while it runs, since a line of it could not be taken back or moved into its group. */
function isQuiet(row: Row): boolean {
  return row.running && (row.transient === true || row.parent?.grouped === true);
}

function isGroup(row: Row): boolean {
  return row.kind === 'task' && row.grouped === true;
}

function hasFigures(row: Row): boolean {
  return row.kind === 'handle' ? row.running : shownMeter(row, now()) !== undefined;
}

function wordsOf(row: Row): string {
  return formatHeading({ ...(row.frozen ?? row), time: 0 }, '');
}
