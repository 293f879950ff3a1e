import { formatFigures, shownMeter } from '../format/figures';
import { formatHeading, formatLine, labelOf, lastedLong, tookText } from '../format/line';
import { NO_FIELDS } from '../model/fields';
import { type Change, elapsedOf, isChangeable, isDelayed, type Row } from '../model/row';
import { every, now, type Undo } from '../runtime/timers';
import { formatForService } from './ci/format';
import { defuse } from './ci/services';
import type { Display } from './display';
import { Reminder } from './reminder';
import { Throttle } from './throttle';

const UPDATE_MS = 5000;
/** A grouped task says that it has started only if its block is slow to come. */
const GROUP_HEADING_MS = 10_000;

/** Takes the lines of the plain display. */
export interface LineWriter {
  write(text: string): void;
  /** Makes them wait until the result is called. */
  claim?(): Undo;
}

/** What a row said last, without the time. */
interface Said {
  readonly words: string;
  readonly figures: string;
}

/** The display for pipes, files and CI. It only appends. */
export class PlainDisplay implements Display {
  readonly rolls = false;
  readonly #writer: LineWriter;
  readonly #throttle: Throttle | undefined;
  readonly #reminder: Reminder | undefined;
  readonly #said = new WeakMap<Row, Said>();
  readonly #delayed = new Map<Row, Undo>();

  /** Unless it is `timed`, it has no timer: every change of text prints at once, and figures never do. */
  constructor(writer: LineWriter, timed = true) {
    this.#writer = writer;
    if (!timed) return;
    this.#throttle = new Throttle(UPDATE_MS, (row, onTime) => this.#printUpdate(row, onTime), hasFigures);
    this.#reminder = new Reminder((row, text) => this.#print(row, text));
  }

  /** Whether none of its rows runs. */
  get idle(): boolean {
    return this.#reminder?.idle !== false && this.#delayed.size === 0;
  }

  hold(asks: boolean): Undo | undefined {
    return asks ? this.#writer.claim?.() : undefined;
  }

  add(row: Row): void {
    if (!isChangeable(row)) this.#printFinal(row);
    else if (isQuiet(row)) this.#reminder?.track(row);
    else if (row.held) this.#startIn(row, GROUP_HEADING_MS);
    else if (isDelayed(row, now())) this.#startIn(row, (row.showAt ?? 0) - now());
    else this.#start(row);
  }

  update(row: Row, change: Change): void {
    if (isQuiet(row) || (row.bare && row.running)) return;
    if (change === 'outcome') {
      this.#track(row);
      if (this.#repeatsTitle(row)) this.#printTook(row);
      else this.#printFinal(row);
      if (row.kind === 'handle') this.#said.set(row, { words: wordsOf(row), figures: '' });
    } else if (!this.#delayed.has(row)) {
      this.#reminder?.track(row);
      // A handle's bar is a part of its line, while the figures of another row are left out until their time.
      const pressing = row.kind === 'handle' || change === 'text' || change === 'note';
      if (this.#throttle) this.#throttle.offer(row, pressing, change !== 'note' && hasFigures(row));
      else if (pressing && !row.held) this.#printUpdate(row, false);
    } else if (!row.held && !isDelayed(row, now())) this.#start(row);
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
    this.#throttle?.flush();
    if (row.kind === 'handle') this.#printFinal(row);
    else this.#print(row, formatHeading(row, labelOf(row), '', this.#ellipsisFor(row)));
    this.#said.set(row, { words: wordsOf(row), figures: formatFigures(row, now()) });
  }

  #printUpdate(row: Row, onTime: boolean): boolean {
    const said = this.#said.get(row);
    const words = wordsOf(row);
    const figures = onTime ? formatFigures(row.frozen ?? row, now()) : '';
    if (words === said?.words && (figures === '' || figures === said.figures)) return false;
    this.#said.set(row, { words, figures });
    this.#print(row, formatHeading(row, labelOf(row), figures, this.#ellipsisFor(row)));
    return true;
  }

  /** goreleaser prints a title as it is, and not again when all has gone well. */
  #ellipsisFor(row: Row): boolean {
    return !(row.style.goreleaser && row.kind === 'task');
  }

  #repeatsTitle(row: Row): boolean {
    const addsNothing = row.outcome === 'success' && !row.output?.length && !row.folded?.length;
    return addsNothing && !this.#ellipsisFor(row) && wordsOf(row) === this.#said.get(row)?.words;
  }

  #printTook(row: Row): void {
    if (!lastedLong(row)) return;
    const message = tookText(elapsedOf(row, now()), row.style);
    const place = { parent: row, within: '', depth: row.depth + 1 };
    this.#printFinal({
      ...row,
      ...place,
      kind: 'line',
      outcome: undefined,
      fields: NO_FIELDS,
      meter: undefined,
      message,
    });
  }

  #printFinal(row: Row): void {
    const { ci } = row.style;
    this.#throttle?.flush();
    this.#write(`${ci ? formatForService(row, labelOf(row), ci) : formatLine(row, labelOf(row))}\n`);
  }

  #print({ style: { ci } }: Row, text: string): void {
    this.#write(`${ci ? defuse(text, ci) : text}\n`);
  }

  #write(text: string): void {
    this.#reminder?.heard();
    this.#writer.write(text);
  }

  #track(row: Row): void {
    this.#delayed.get(row)?.();
    this.#delayed.delete(row);
    this.#throttle?.shown(row);
    this.#reminder?.track(row);
  }
}

/** Whether a row says nothing while it runs, since a line of it could not be taken back or moved into its group. */
function isQuiet(row: Row): boolean {
  return row.running && (row.transient === true || row.parent?.grouped === true);
}

function hasFigures(row: Row): boolean {
  return row.kind === 'handle' ? row.running : shownMeter(row, now()) !== undefined;
}

function wordsOf(row: Row): string {
  return formatHeading({ ...(row.frozen ?? row), time: 0 }, '');
}
