import { formatFigures, shownMeter } from '../format/figures';
import { formatHeading, formatLine, labelOf, nameOf } from '../format/line';
import { formatDuration } from '../format/units';
import { NO_FIELDS } from '../model/fields';
import { type Change, elapsedOf, isChangeable, isDelayed, type Row } from '../model/row';
import { every, now, type Undo } from '../runtime/timers';
import { formatForService } from './ci/format';
import { defuse } from './ci/services';
import type { Display } from './display';
import { Throttle } from './throttle';

const UPDATE_MS = 5000;
const SILENCE_MS = 30_000;
const SILENCE_CHECK_MS = 500;
const NAMED_IN_REMINDER = 5;

const hasHeldText = (row: Row): boolean => !shownMeter(row, now());

/** Takes the lines of the plain display. */
export interface LineWriter {
  write(text: string): void;
  /** Makes them wait until the result is called. */
  claim?(): Undo;
}

/** The display for pipes, files and CI. It only appends. */
export class PlainDisplay implements Display {
  readonly rolls = false;
  readonly #writer: LineWriter;
  readonly #throttle = new Throttle(UPDATE_MS, (row) => this.#printUpdate(row));
  /** What each row that can change said last, without the time. */
  readonly #said = new WeakMap<Row, string>();
  readonly #running = new Set<Row>();
  readonly #delayed = new Map<Row, Undo>();
  #printedAt = 0;
  #stopReminding: Undo | undefined;

  constructor(writer: LineWriter) {
    this.#writer = writer;
  }

  /** Whether none of its rows runs. */
  get idle(): boolean {
    return this.#running.size === 0 && this.#delayed.size === 0;
  }

  hold(asks: boolean): Undo | undefined {
    return asks ? this.#writer.claim?.() : undefined;
  }

  add(row: Row): void {
    if (!isChangeable(row)) this.#printFinal(row);
    else if (isDelayed(row, now())) {
      const stop = every((row.showAt ?? 0) - now(), () => this.#start(row));
      this.#delayed.set(row, stop);
    } else this.#start(row);
  }

  update(row: Row, change: Change): void {
    if (change === 'outcome') {
      this.#track(row);
      this.#printFinal(row);
      if (row.kind === 'handle') this.#said.set(row, this.#wording(row, ''));
    } else if (!this.#delayed.has(row)) {
      this.#watchSilence(row);
      this.#throttle.offer(row);
    } else if (!isDelayed(row, now())) this.#start(row);
  }

  remove(row: Row): void {
    this.#track(row);
  }

  #start(row: Row): void {
    this.#track(row);
    if (row.kind === 'handle') this.#printFinal(row);
    else {
      this.#throttle.flush(hasHeldText);
      this.#print(row, formatHeading(row, labelOf(row)));
    }
    this.#said.set(row, this.#wording(row, formatFigures(row, now())));
  }

  #printUpdate(row: Row): boolean {
    const figures = formatFigures(row.frozen ?? row, now());
    const wording = this.#wording(row, figures);
    if (wording === this.#said.get(row)) return false;
    this.#said.set(row, wording);
    this.#print(row, formatHeading(row, labelOf(row), figures));
    return true;
  }

  #wording(row: Row, figures: string): string {
    return formatHeading({ ...(row.frozen ?? row), time: 0 }, '', figures);
  }

  #printFinal(row: Row): void {
    this.#throttle.flush(hasHeldText);
    const { ci } = row.style;
    this.#write(`${ci ? formatForService(row, labelOf(row), ci) : formatLine(row, labelOf(row))}\n`);
  }

  #print({ style: { ci } }: Row, text: string): void {
    this.#write(`${ci ? defuse(text, ci) : text}\n`);
  }

  #write(text: string): void {
    if (this.#running.size > 0) this.#printedAt = now();
    this.#writer.write(text);
  }

  #track(row: Row): void {
    this.#delayed.get(row)?.();
    this.#delayed.delete(row);
    this.#throttle.shown(row);
    this.#watchSilence(row);
  }

  #watchSilence(row: Row): void {
    if (row.running && row.shown) this.#running.add(row);
    else this.#running.delete(row);
    if (this.#running.size === 0) {
      this.#stopReminding?.();
      this.#stopReminding = undefined;
    } else if (!this.#stopReminding) {
      this.#printedAt = now();
      this.#stopReminding = every(SILENCE_CHECK_MS, () => now() - this.#printedAt >= SILENCE_MS && this.#remind());
    }
  }

  /** CI services end a job that says nothing for too long, and people wonder sooner than that. */
  #remind(): void {
    const rows = [...this.#running].filter((row) => !row.frozen);
    const first = rows[0];
    if (!first) return;
    const names = rows
      .slice(0, NAMED_IN_REMINDER)
      .map((row) => `${nameOf(row)} (${formatDuration(elapsedOf(row, now()))})`);
    const more = rows.length > names.length ? ` and ${rows.length - names.length} more` : '';
    const message = `still running: ${names.join(', ')}${more}`;
    const plain = { kind: 'line', level: 'info', outcome: undefined, fields: NO_FIELDS, depth: 0 } as const;
    this.#print(first, formatLine({ ...first, ...plain, message, time: Date.now() }, '', ''));
  }
}
