import { meterAt, type Redact, redactRow } from '../model/row';
import type { RowView } from '../model/row-view';
import { onExit } from '../runtime/exit';
import { entryOf } from '../runtime/shared';
import { every, now } from '../runtime/timers';
import { Toggle } from '../runtime/toggle';

/** How many changes of a row are delivered at once, before the limit applies. */
const FIRST_FEW = 3;
/** With this many rows waiting, further changes are delivered at once, so that memory use is bounded. */
const MAX_WAITING = 10_000;
const LONGEST_POLL_MS = 500;

interface History {
  immediateLeft: number;
  deliveredAt: number;
  position: number | undefined;
}

/** Shows a row's change, and returns whether it showed anything. `onTime` says that a whole interval has passed. */
type Deliver = (row: RowView, onTime: boolean) => boolean;

/**
 * Limits how often each row's changes are delivered: the first few at once, then one in each interval. The latest
 * change is always delivered in the end. The plain display and the event feed both use it.
 */
export class Throttle {
  readonly #intervalMs: number;
  readonly #deliver: Deliver;
  readonly #alwaysWaits: (row: RowView) => boolean;
  readonly #histories = new WeakMap<RowView, History>();
  readonly #waiting = new Set<RowView>();
  /** The waiting rows whose change must be delivered before any later line. */
  readonly #urgent = new Set<RowView>();
  /** The running bars. Their position is polled, because `advance()` and other threads do not report every step. */
  readonly #polled = new Set<RowView>();
  readonly #polling = new Toggle(() => [
    every(Math.min(this.#intervalMs, LONGEST_POLL_MS), () => this.#poll()),
    // At exit a running row is printed as unfinished anyway. A handle is not, so its last change is delivered here.
    onExit(() => this.#deliverAll([...this.#waiting].filter((row) => !row.running))),
  ]);

  /** A row for which `alwaysWaits` is true gets no first few changes: it waits for the interval from its start. */
  constructor(intervalMs: number, deliver: Deliver, alwaysWaits: (row: RowView) => boolean = () => false) {
    this.#intervalMs = intervalMs;
    this.#deliver = deliver;
    this.#alwaysWaits = alwaysWaits;
  }

  /** Delivers a row's change now or later. If it has to wait and is `urgent`, the next `flush` delivers it. */
  offer(row: RowView, urgent = false, mustWait: boolean = this.#alwaysWaits(row)): void {
    const history = this.#historyOf(row);
    const onTime = now() - history.deliveredAt >= this.#intervalMs;
    if (onTime || (history.immediateLeft > 0 && !mustWait) || this.#waiting.size >= MAX_WAITING) {
      this.#stopWaiting(row);
      if (onTime || !this.#alwaysWaits(row)) history.position = row.meter?.position;
      if (this.#deliver(row, onTime)) {
        history.immediateLeft--;
        history.deliveredAt = now();
      }
    } else {
      this.#waiting.add(row);
      if (urgent) this.#urgent.add(row);
    }
    this.#updatePolling();
  }

  /** Records that the caller has shown the row itself, so that no change of it is waiting any more. */
  shown(row: RowView): void {
    this.#stopWaiting(row);
    if (row.running && row.shown && row.meter && row.kind !== 'handle') {
      this.#historyOf(row).position = row.meter.position;
      this.#polled.add(row);
    } else this.#polled.delete(row);
    this.#updatePolling();
  }

  /** Delivers the urgent changes now. */
  flush(): void {
    if (this.#urgent.size > 0) this.#deliverAll(this.#urgent);
  }

  /** Hides a new secret in the rows whose change waits. */
  redact(redact: Redact): void {
    for (const row of this.#waiting) redactRow(row, redact);
  }

  /** Drops all waiting changes, and stops polling. */
  clear(): void {
    for (const rows of [this.#waiting, this.#urgent, this.#polled]) rows.clear();
    this.#updatePolling();
  }

  #deliverAll(rows: Iterable<RowView>): void {
    for (const row of rows) {
      this.#stopWaiting(row);
      this.#deliver(row, false);
    }
    this.#updatePolling();
  }

  #stopWaiting(row: RowView): void {
    if (this.#waiting.delete(row)) this.#urgent.delete(row);
  }

  #historyOf(row: RowView): History {
    return entryOf(this.#histories, row, () => ({
      immediateLeft: FIRST_FEW,
      deliveredAt: now(),
      position: undefined,
    }));
  }

  #poll(): void {
    for (const row of this.#polled) {
      if (!row.frozen && meterAt(row, now())?.position !== this.#historyOf(row).position) this.#waiting.add(row);
    }
    for (const row of [...this.#waiting]) if (this.#waiting.has(row)) this.offer(row);
  }

  #updatePolling(): void {
    this.#polling.set(this.#waiting.size > 0 || this.#polled.size > 0);
  }
}
