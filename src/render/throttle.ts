import { meterAt, type Row } from '../model/row';
import { onExit } from '../runtime/exit';
import { entryOf } from '../runtime/shared';
import { every, now, type Undo } from '../runtime/timers';

/** The changes of a row that pass at once before the limit sets in. */
const FIRST_FEW = 3;
/** Beyond this many rows a change passes rather than waits, so that waiting rows cannot fill the memory. */
const MAX_WAITING = 10_000;
const LONGEST_POLL_MS = 500;

interface History {
  free: number;
  passedAt: number;
  position: number | undefined;
}

/** Lets each row's first few changes pass, then one an interval. The last change always passes in the end. */
export class Throttle {
  readonly #intervalMs: number;
  readonly #deliver: (row: Row) => boolean;
  readonly #histories = new WeakMap<Row, History>();
  readonly #waiting = new Set<Row>();
  /** Bars count without telling anyone, and so do other threads. */
  readonly #polled = new Set<Row>();
  #stop: Undo | undefined;

  /** `deliver` says whether there was anything new to show. */
  constructor(intervalMs: number, deliver: (row: Row) => boolean) {
    this.#intervalMs = intervalMs;
    this.#deliver = deliver;
  }

  /** A row has changed. */
  offer(row: Row): void {
    const history = this.#historyOf(row);
    const due = history.free > 0 || now() - history.passedAt >= this.#intervalMs;
    if (due || this.#waiting.size >= MAX_WAITING) {
      this.#waiting.delete(row);
      history.position = row.meter?.position;
      if (this.#deliver(row)) {
        history.free--;
        history.passedAt = now();
      }
    } else this.#waiting.add(row);
    this.#settle();
  }

  /** A row was shown as it is now, so nothing of it waits. While its bar runs, it is watched for movement. */
  shown(row: Row): void {
    this.#waiting.delete(row);
    if (row.running && row.shown && row.meter && row.kind !== 'handle') {
      this.#historyOf(row).position = row.meter.position;
      this.#polled.add(row);
    } else this.#polled.delete(row);
    this.#settle();
  }

  /** Lets the waiting changes of the rows that are `chosen` pass now. */
  flush(chosen: (row: Row) => boolean): void {
    if (this.#waiting.size === 0) return;
    for (const row of this.#waiting) if (chosen(row) && this.#waiting.delete(row)) this.#deliver(row);
    this.#settle();
  }

  /** Drops all that waits. */
  clear(): void {
    this.#waiting.clear();
    this.#polled.clear();
    this.#settle();
  }

  #historyOf(row: Row): History {
    return entryOf(this.#histories, row, () => ({ free: FIRST_FEW, passedAt: 0, position: undefined }));
  }

  #poll(): void {
    for (const row of this.#polled) {
      if (!row.frozen && meterAt(row, now())?.position !== this.#historyOf(row).position) this.#waiting.add(row);
    }
    for (const row of [...this.#waiting]) if (this.#waiting.has(row)) this.offer(row);
  }

  #settle(): void {
    const needed = this.#waiting.size > 0 || this.#polled.size > 0;
    if (needed === (this.#stop !== undefined)) return;
    this.#stop?.();
    this.#stop = needed ? this.#start() : undefined;
  }

  #start(): Undo {
    const stopPolling = every(Math.min(this.#intervalMs, LONGEST_POLL_MS), () => this.#poll());
    // A running row gets its last word as unfinished; a handle has only this.
    const stopOnExit = onExit(() => this.flush((row) => !row.running));
    return () => {
      stopPolling();
      stopOnExit();
    };
  }
}
