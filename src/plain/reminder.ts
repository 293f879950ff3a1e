import { gutter } from '../format/fields';
import { formatLine, nameOf } from '../format/line';
import { formatDuration } from '../format/units';
import { NO_FIELDS } from '../model/fields';
import { elapsedOf } from '../model/row';
import type { RowView } from '../model/row-view';
import { every, now } from '../runtime/timers';
import { Toggle } from '../runtime/toggle';

const SILENCE_MS = 30_000;
const CHECK_MS = 500;
const MAX_NAMED = 5;

/** Prints what still runs after 30 s without output. Some CI services kill a silent job, and readers suspect a hang. */
export class Reminder {
  readonly #print: (row: RowView, text: string) => void;
  readonly #running = new Set<RowView>();
  /** When a check last found new output. A line only sets the flag, because reading the clock would slow it down. */
  #printedAt = 0;
  #hasNewOutput = false;
  readonly #timer = new Toggle(() => {
    this.#printedAt = now();
    return every(CHECK_MS, () => this.#check());
  });

  constructor(print: (row: RowView, text: string) => void) {
    this.#print = print;
  }

  /** Whether no row runs. */
  get idle(): boolean {
    return this.#running.size === 0;
  }

  /** Records that a line was printed. */
  linePrinted(): void {
    this.#hasNewOutput = true;
  }

  /** Records whether a row is running. */
  track(row: RowView): void {
    if (row.running && row.shown) this.#running.add(row);
    else this.#running.delete(row);
    this.#timer.set(!this.idle);
  }

  #check(): void {
    if (this.#hasNewOutput) this.#printedAt = now();
    this.#hasNewOutput = false;
    if (now() - this.#printedAt >= SILENCE_MS) this.#remind();
  }

  #remind(): void {
    const rows = [...this.#running].filter((row) => !row.frozen).sort((a, b) => a.id - b.id);
    const [first] = rows;
    if (!first) return;
    const names = rows
      .slice(0, MAX_NAMED)
      .map((row) => `${nameOf(row)} (${formatDuration(elapsedOf(row, now()))})`);
    const more = rows.length > names.length ? ` and ${rows.length - names.length} more` : '';
    // A command has `detail` lines here only if its output is not streamed, for example inside a group.
    const tails = rows.filter((row) => row.detail?.length).slice(0, MAX_NAMED);
    const lastLines = tails.flatMap((row) =>
      gutter(row.style, row.detail?.map((line) => `[${nameOf(row)}] ${line}`) ?? []),
    );
    const message = [`still running: ${names.join(', ')}${more}`, ...lastLines].join('\n');
    const line = { kind: 'line', level: 'info', outcome: undefined, fields: NO_FIELDS, depth: 0 } as const;
    this.#print(first, formatLine({ ...first, ...line, message, time: Date.now() }, '', ''));
  }
}
