import { gutter } from '../format/fields';
import { formatLine, nameOf } from '../format/line';
import { formatDuration } from '../format/units';
import { NO_FIELDS } from '../model/fields';
import { elapsedOf, type Row } from '../model/row';
import { every, now } from '../runtime/timers';
import { toggle } from '../runtime/toggle';

const SILENCE_MS = 30_000;
const CHECK_MS = 500;
const NAMED = 5;

/** Says what is still running when a log has been silent. CI services end such a job, and people wonder sooner. */
export class Reminder {
  readonly #print: (row: Row, text: string) => void;
  readonly #running = new Set<Row>();
  /** When the log was last found to have grown. Reading the clock at every line would cost too much. */
  #printedAt = 0;
  #grown = false;
  readonly #setChecking = toggle(() => {
    this.#printedAt = now();
    return every(CHECK_MS, () => this.#check());
  });

  constructor(print: (row: Row, text: string) => void) {
    this.#print = print;
  }

  /** Whether no row runs. */
  get idle(): boolean {
    return this.#running.size === 0;
  }

  /** Takes note that the log has grown. */
  heard(): void {
    this.#grown = true;
  }

  /** Takes note of whether a row runs. */
  track(row: Row): void {
    if (row.running && row.shown) this.#running.add(row);
    else this.#running.delete(row);
    this.#setChecking(!this.idle);
  }

  #check(): void {
    if (this.#grown) this.#printedAt = now();
    this.#grown = false;
    if (now() - this.#printedAt >= SILENCE_MS) this.#remind();
  }

  #remind(): void {
    const rows = [...this.#running].filter((row) => !row.frozen).sort((a, b) => a.id - b.id);
    const [first] = rows;
    if (!first) return;
    const names = rows.slice(0, NAMED).map((row) => `${nameOf(row)} (${formatDuration(elapsedOf(row, now()))})`);
    const more = rows.length > names.length ? ` and ${rows.length - names.length} more` : '';
    // Only a command that does not stream has these, as in a group.
    const tails = rows.filter((row) => row.detail?.length).slice(0, NAMED);
    const lastLines = tails.flatMap((row) =>
      gutter(row.style, row.detail?.map((line) => `[${nameOf(row)}] ${line}`) ?? []),
    );
    const message = [`still running: ${names.join(', ')}${more}`, ...lastLines].join('\n');
    const line = { kind: 'line', level: 'info', outcome: undefined, fields: NO_FIELDS, depth: 0 } as const;
    this.#print(first, formatLine({ ...first, ...line, message, time: Date.now() }, '', ''));
  }
}
