import { formatFigures, shownMeter } from '../format/figures';
import { formatHeading, labelOf, lastedLong, tookText } from '../format/line';
import { NO_FIELDS } from '../model/fields';
import { type Change, elapsedOf, type Redact } from '../model/row';
import { isDelayed, type RowListener, type RowView } from '../model/row-view';
import { every, now, type Undo } from '../runtime/timers';
import { Reminder } from './reminder';
import { Throttle } from './throttle';

const UPDATE_MS = 5000;
/** A grouped task prints its heading only if it runs this long. A quicker one is printed once, with its rows. */
const GROUP_HEADING_MS = 10_000;

/** What was last printed for a row, without the timestamp. An update that would repeat it is dropped. */
interface Printed {
  readonly words: string;
  readonly figures: string;
}

/**
 * The base of the plain logs, whose lines cannot be rewritten. It decides what to print for spinners, bars, tasks and
 * handles, and when. A subclass does the printing.
 */
export abstract class PlainRows implements RowListener {
  readonly #throttle: Throttle | undefined;
  readonly #reminder: Reminder | undefined;
  readonly #printed = new WeakMap<RowView, Printed>();
  readonly #delayed = new Map<RowView, Undo>();

  /**
   * If `timed` is false, no timer runs: every change of text is printed at once, and figures never are. If
   * `reminds` is false, the "still running" line is never printed.
   */
  constructor({ timed = true, reminds = true }) {
    if (!timed) return;
    this.#throttle = new Throttle(UPDATE_MS, (row, onTime) => this.#printUpdate(row, onTime), hasFigures);
    if (reminds) this.#reminder = new Reminder((row, text) => this.#report(row, text));
  }

  /** Prints a row in its finished form. */
  protected abstract printFinal(row: RowView): void;

  /** Prints `text`, which reports on a row that is still running. */
  protected abstract print(row: RowView, text: string): void;

  /** Whether none of its rows runs. */
  get idle(): boolean {
    return this.#reminder?.idle !== false && this.#delayed.size === 0;
  }

  /** Call this before printing a line. It prints the throttled text updates first, to keep the order. */
  beforeLine(): void {
    this.#throttle?.flush();
    this.#reminder?.linePrinted();
  }

  add(row: RowView): void {
    if (isQuiet(row)) this.#reminder?.track(row);
    else if (isGroup(row)) this.#startIn(row, GROUP_HEADING_MS);
    else if (isDelayed(row, now())) this.#startIn(row, (row.showAt ?? 0) - now());
    else this.#start(row);
  }

  update(row: RowView, change: Change): void {
    if (isQuiet(row) || (row.bare && row.running)) return;
    if (change === 'outcome') {
      this.#track(row);
      if (this.#repeatsTitle(row)) this.#printTook(row);
      else this.printFinal(row);
      if (row.kind === 'handle') this.#printed.set(row, { words: wordsOf(row), figures: '' });
    } else if (!this.#delayed.has(row)) {
      this.#reminder?.track(row);
      // A handle's bar is part of its text. Other rows print their figures only when the interval has passed.
      const urgent = row.kind === 'handle' || change === 'text' || change === 'note';
      if (this.#throttle) this.#throttle.offer(row, urgent, change !== 'note' && hasFigures(row));
      else if (urgent && !isGroup(row)) this.#printUpdate(row, false);
    } else if (!isGroup(row) && !isDelayed(row, now())) this.#start(row);
  }

  remove(row: RowView): void {
    this.#track(row);
  }

  redact(redact: Redact): void {
    this.#throttle?.redact(redact);
  }

  #startIn(row: RowView, ms: number): void {
    const start = (): void => this.#start(row);
    if (this.#throttle) this.#delayed.set(row, every(ms, start));
  }

  #start(row: RowView): void {
    this.#track(row);
    this.beforeLine();
    if (row.kind === 'handle') this.printFinal(row);
    else this.#report(row, formatHeading(row, labelOf(row), '', !isTitle(row)));
    this.#printed.set(row, { words: wordsOf(row), figures: formatFigures(row, now()) });
  }

  #printUpdate(row: RowView, onTime: boolean): boolean {
    const printed = this.#printed.get(row);
    const words = wordsOf(row);
    const figures = onTime ? formatFigures(row.frozen ?? row, now()) : '';
    if (words === printed?.words && (figures === '' || figures === printed.figures)) return false;
    this.#printed.set(row, { words, figures });
    this.#report(row, formatHeading(row, labelOf(row), figures, !isTitle(row)));
    return true;
  }

  #repeatsTitle(row: RowView): boolean {
    const addsNothing = row.outcome === 'success' && !row.output?.length && !row.folded?.length;
    return addsNothing && isTitle(row) && wordsOf(row) === this.#printed.get(row)?.words;
  }

  #printTook(row: RowView): void {
    if (!lastedLong(row)) return;
    const message = tookText(elapsedOf(row, now()), row.style);
    this.printFinal({
      ...row,
      parent: row,
      within: '',
      depth: row.depth + 1,
      kind: 'line',
      outcome: undefined,
      fields: NO_FIELDS,
      meter: undefined,
      message,
    });
  }

  #report(row: RowView, text: string): void {
    this.#reminder?.linePrinted();
    this.print(row, text);
  }

  #track(row: RowView): void {
    this.#delayed.get(row)?.();
    this.#delayed.delete(row);
    this.#throttle?.shown(row);
    this.#reminder?.track(row);
  }
}

/** Whether the theme prints this row as a title: without an ellipsis, and not a second time when it succeeds. */
function isTitle(row: RowView): boolean {
  return row.style.tookLines && row.kind === 'task';
}

/** Whether a row prints nothing while it runs, because a printed line cannot be removed or moved into its group. */
function isQuiet(row: RowView): boolean {
  return row.running && (row.transient === true || row.parent?.grouped === true);
}

function isGroup(row: RowView): boolean {
  return row.kind === 'task' && row.grouped === true;
}

function hasFigures(row: RowView): boolean {
  return row.kind === 'handle' ? row.running : shownMeter(row, now()) !== undefined;
}

function wordsOf(row: RowView): string {
  return formatHeading({ ...(row.frozen ?? row), time: 0 }, '');
}
