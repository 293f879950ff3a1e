import { meterAt, type Row } from '../model/row';
import { onExit } from '../runtime/exit';
import { entryOf } from '../runtime/shared';
import { every, now, type Undo } from '../runtime/timers';
import { toggle } from '../runtime/toggle';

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

/** Shows a change, and says whether there was anything new in it. It is `onTime` if the interval has passed. */
export type Deliver = (row: Row, onTime: boolean) => boolean;

/** Lets each row's first few changes pass, then one an interval. The last change always passes in the end. */
export class Throttle {
  readonly #intervalMs: number;
  readonly #deliver: Deliver;
  readonly #isTimed: (row: Row) => boolean;
  readonly #histories = new WeakMap<Row, History>();
  readonly #waiting = new Set<Row>();
  /** Those of the waiting rows whose change must not be overtaken by a later line. */
  readonly #pressing = new Set<Row>();
  /** Bars count without telling anyone, and so do other threads. */
  readonly #polled = new Set<Row>();
  readonly #setPolling = toggle(() => this.#startPolling());

  /** A row that `isTimed` has no first few: it waits for the interval from its start. */
  constructor(intervalMs: number, deliver: Deliver, isTimed: (row: Row) => boolean = () => false) {
    this.#intervalMs = intervalMs;
    this.#deliver = deliver;
    this.#isTimed = isTimed;
  }

  /** A row has changed. If that has to wait and is `pressing`, the next `flush` lets it pass. */
  offer(row: Row, pressing = false, timed: boolean = this.#isTimed(row)): void {
    const history = this.#historyOf(row);
    const onTime = now() - history.passedAt >= this.#intervalMs;
    if (onTime || (history.free > 0 && !timed) || this.#waiting.size >= MAX_WAITING) {
      this.#stopWaiting(row);
      if (onTime || !this.#isTimed(row)) history.position = row.meter?.position;
      if (this.#deliver(row, onTime)) {
        history.free--;
        history.passedAt = now();
      }
    } else {
      this.#waiting.add(row);
      if (pressing) this.#pressing.add(row);
    }
    this.#settle();
  }

  /** A row was shown as it is now, so nothing of it waits. While its bar runs, it is watched for movement. */
  shown(row: Row): void {
    this.#stopWaiting(row);
    if (row.running && row.shown && row.meter && row.kind !== 'handle') {
      this.#historyOf(row).position = row.meter.position;
      this.#polled.add(row);
    } else this.#polled.delete(row);
    this.#settle();
  }

  /** Lets the pressing changes pass now. */
  flush(): void {
    if (this.#pressing.size > 0) this.#pass(this.#pressing);
  }

  /** Drops all that waits. */
  clear(): void {
    for (const rows of [this.#waiting, this.#pressing, this.#polled]) rows.clear();
    this.#settle();
  }

  #pass(rows: Iterable<Row>): void {
    for (const row of rows) {
      this.#stopWaiting(row);
      this.#deliver(row, false);
    }
    this.#settle();
  }

  #stopWaiting(row: Row): void {
    if (this.#waiting.delete(row)) this.#pressing.delete(row);
  }

  #historyOf(row: Row): History {
    return entryOf(this.#histories, row, () => ({ free: FIRST_FEW, passedAt: now(), position: undefined }));
  }

  #poll(): void {
    for (const row of this.#polled) {
      if (!row.frozen && meterAt(row, now())?.position !== this.#historyOf(row).position) this.#waiting.add(row);
    }
    for (const row of [...this.#waiting]) if (this.#waiting.has(row)) this.offer(row);
  }

  #settle(): void {
    this.#setPolling(this.#waiting.size > 0 || this.#polled.size > 0);
  }

  #startPolling(): Undo {
    const stopPolling = every(Math.min(this.#intervalMs, LONGEST_POLL_MS), () => this.#poll());
    // A running row gets its last word as unfinished; a handle has only this.
    const stopOnExit = onExit(() => this.#pass([...this.#waiting].filter((row) => !row.running)));
    return () => {
      stopPolling();
      stopOnExit();
    };
  }
}
