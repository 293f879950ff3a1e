import type { BarColumns } from '../../format/figures';
import { tallyOf } from '../../model/ledger';
import type { Queue } from '../../model/queue';
import { isActivity, type Redact, redactRow } from '../../model/row';
import type { RowView } from '../../model/row-view';
import { inTreeOrder } from '../../model/tree';

/** Older finished rows leave the tree. The log that is printed on leaving has them all. */
const MAX_FINISHED = 1000;
const MAX_MESSAGES = 100;
const MAX_WAITING = 100;

/** What the dashboard knows: the tree of rows, running and finished, and the latest messages. */
export class Board {
  readonly running = new Set<RowView>();
  /** The latest logged lines, and the lines that other code has written. */
  readonly messages: (RowView | string)[] = [];
  readonly queues = new Set<Queue>();
  readonly barColumns = new WeakMap<RowView, BarColumns>();
  /** Counted by the summary's rule, but for every row in the tree: the summary leaves out most spinners and bars. */
  done = 0;
  failed = 0;
  readonly #rows = new Set<RowView>();
  readonly #finished = new Set<RowView>();

  /** Records a new or changed row. */
  record(row: RowView): void {
    if (!isActivity(row.kind) && row.kind !== 'handle') {
      if (row.kind !== 'blank') this.addMessage(row);
      return;
    }
    this.#rows.add(row);
    if (row.running) {
      this.running.add(row);
      this.#finished.delete(row);
      return;
    }
    // A handle whose bar is full has no outcome.
    const tally = row.outcome ? tallyOf(row) : 'done';
    if (this.running.delete(row) && (tally === 'done' || tally === 'failed')) this[tally]++;
    this.#finished.add(row);
    if (this.#finished.size > MAX_FINISHED) this.forget(this.#finished.values().next().value as RowView);
  }

  /** Takes a row out of the tree. */
  forget(row: RowView): void {
    for (const rows of [this.#rows, this.running, this.#finished]) rows.delete(row);
  }

  /** Hides a new secret in the rows and the messages. */
  redact(redact: Redact): void {
    for (const row of [...this.#rows, ...this.messages]) if (typeof row !== 'string') redactRow(row, redact);
  }

  /** Adds a message. */
  addMessage(message: RowView | string): void {
    if (this.messages.push(message) > MAX_MESSAGES) this.messages.shift();
  }

  /** The rows, each followed by those inside it. */
  tree(): RowView[] {
    return inTreeOrder(new Set([...this.#rows, ...[...this.queues].flatMap((queue) => queue.first(MAX_WAITING))]));
  }
}
