import { entryOf } from '../runtime/shared';
import { type Attempt, endInAttempt, openAttempt, wasRetried } from './attempt';
import { isActivity, isTookLine, type Outcome, type Row } from './row';
import type { Style } from './style';
import { valueText } from './value';

/** A run remembers this many root causes, and this many spans for its timeline. */
const MAX_FAILURES = 100;
const MAX_SPANS = 20;

/** How many tasks and steps ended in each way, and how many warnings there were. */
export interface Counts {
  /** Those that succeeded, with or without a warning. */
  done: number;
  /** The root causes: a task that only passes a failure on is not counted. */
  failed: number;
  /** Those that were cancelled. */
  cancelled: number;
  /** Those that were still running. */
  unfinished: number;
  /** Those that were skipped. */
  skipped: number;
  /** The items of lists whose turn never came. */
  notRun: number;
  /** Lines and outcomes at warn level. */
  warnings: number;
}

/** A root cause. */
export interface Failure {
  /** The titles from the top-level task down to the one that failed. */
  readonly path: readonly string[];
  /** Its reason, if it gave one. */
  readonly error: string | undefined;
}

/** A top-level task or step, as a bar of the timeline. */
export interface Span {
  /** Its title. */
  readonly title: string;
  /** Milliseconds from the start of the run. */
  readonly start: number;
  /** Milliseconds that it took. */
  readonly duration: number;
  /** How it ended. */
  readonly outcome: Outcome;
}

/** The counts that a failure raises. Those of an attempt that is retried are taken back. */
const SETBACKS: readonly (keyof Counts)[] = ['failed', 'cancelled', 'notRun'];

const TALLIES: Record<Outcome, keyof Counts | undefined> = {
  success: 'done',
  info: 'done',
  warning: 'done',
  error: 'failed',
  skipped: 'skipped',
  cancelled: 'cancelled',
  unfinished: 'unfinished',
  stopped: undefined,
};

/** The count that an ended task or step adds to. A task that only passes a failure on adds to none. */
export function tallyOf(row: Row): keyof Counts | undefined {
  if (row.waiting) return 'notRun';
  return row.level === 'error' && row.explained ? undefined : TALLIES[row.outcome ?? 'stopped'];
}

/**
 * Whether the summary counts a row that has ended with `outcome`. Besides tasks, it counts a spinner, a bar or the
 * final line of an ora spinner, but only one that has failed outside any task.
 */
function isCounted(row: Row, outcome: Outcome): boolean {
  if (row.kind !== 'task') return (isActivity(row.kind) || row.bare === true) && !row.owner && outcome === 'error';
  return outcome !== 'stopped' && !(row.transient && TALLIES[outcome] === 'done');
}

/** The counts and the root causes of a run, or of one attempt in it. */
class Book {
  readonly counts: Counts = { done: 0, failed: 0, cancelled: 0, unfinished: 0, skipped: 0, notRun: 0, warnings: 0 };
  /** The root causes. The key is their text, so that tasks which fail in the same way are listed once. */
  readonly failures = new Map<string, Failure>();

  /** Adds a root cause, and returns its key. */
  addFailure(failure: Failure): string {
    const key = JSON.stringify([failure.path, failure.error]);
    if (this.failures.size < MAX_FAILURES) this.failures.set(key, failure);
    return key;
  }

  /** Adds all that `other` holds. */
  include(other: Book): this {
    for (const name of Object.keys(this.counts) as (keyof Counts)[]) this.counts[name] += other.counts[name];
    for (const failure of other.failures.values()) this.addFailure(failure);
    return this;
  }
}

/** What has happened in one run, in bounded memory. */
export class Ledger {
  /** The worst way in which any top-level work has ended. */
  verdict: 'succeeded' | 'cancelled' | 'failed' = 'succeeded';
  /** When its first row came, on the wall clock. */
  startedAt = 0;
  /** The earliest and the latest `time` of any row. A replayed run takes its duration from these, not from the clock. */
  readonly recorded = { from: Infinity, to: 0 };
  /** The latest top-level task or command that threw for a wrong option. The program may have handled that. */
  wrongCall: Failure | undefined;
  /** How many spans were too short to be kept. */
  omitted = 0;
  readonly #book = new Book();
  /** What has gone wrong in attempts that may be retried. A retry takes it back. */
  readonly #provisional = new Map<Attempt, Book>();
  /** The spans of the timeline, by the row's `order`. Their start times are on the wall clock. */
  readonly #spans = new Map<number, Span>();
  #spanDepth = Infinity;
  /** The weight of the last span that was dropped. Searching for every span makes a long list a tenth slower. */
  #leastWeight = -Infinity;
  /** How each row was counted. A task can finish its row and throw afterwards, and then its first count is taken back. */
  readonly #tallied = new WeakMap<Row, keyof Counts>();
  readonly #failureKeys = new WeakMap<Row, string>();

  /** The counts and the root causes so far. */
  get totals(): Pick<Book, 'counts' | 'failures'> {
    this.#closeBooks();
    return [this.#book, ...this.#provisional.values()].reduce((sum, book) => sum.include(book), new Book());
  }

  /** Records that top-level work has failed without a row, as a list with a wrong item does. */
  noteFailure(failure: Failure): void {
    this.#book.counts.failed++;
    this.#book.addFailure(failure);
    this.verdict = 'failed';
  }

  /** Records that top-level work has stopped early, whether or not a row says so. */
  noteCancellation(): void {
    if (this.verdict === 'succeeded') this.verdict = 'cancelled';
  }

  /** The longest spans, in the order in which they started, with their times counted from `origin`. */
  spansFrom(origin: number): Span[] {
    const spans = [...this.#spans].sort(([a, first], [b, second]) => first.start - second.start || a - b);
    return spans.map(([, span]) => ({ ...span, start: Math.max(0, span.start - origin) }));
  }

  /** Records a row that is new, or has just got its outcome. */
  note(row: Row, style: Style): void {
    this.startedAt ||= Date.now();
    if (row.time > 0) {
      this.recorded.from = Math.min(this.recorded.from, row.time);
      this.recorded.to = Math.max(this.recorded.to, row.time);
    }
    const { outcome, step } = row;
    if (row.level === 'warn' && outcome !== 'cancelled' && outcome !== 'unfinished') this.#book.counts.warnings++;
    if (outcome || row.level === 'error') endInAttempt(row);
    if (typeof step === 'object') this.#end(row, style, outcome ?? 'stopped', step.title, step.elapsed);
    else if (outcome && isCounted(row, outcome)) {
      this.#end(row, style, outcome, row.message, (row.stoppedAt ?? 0) - (row.startedAt ?? 0));
    }
  }

  #end(row: Row, style: Style, outcome: Outcome, title: string, duration: number): void {
    const failed = row.level === 'error';
    const earlier = this.#tallied.get(row);
    if (earlier) this.#bookFor(row, earlier).counts[earlier]--;
    // The cause may be on another output, or in a recording that lacks it. A failed run must still name one.
    const isOnlyCause = failed && row.explained && !row.owner && this.#isWithoutCause;
    const tally = isOnlyCause ? TALLIES[outcome] : tallyOf(row);
    if (tally) {
      this.#bookFor(row, tally).counts[tally]++;
      this.#tallied.set(row, tally);
    } else this.#tallied.delete(row);
    if (failed && tally) this.#addFailure(row, title, this.#bookFor(row, tally));
    if (row.owner) return;
    if (failed) this.verdict = 'failed';
    else if (outcome === 'cancelled' || row.waiting || row.undoing) this.noteCancellation();
    if (outcome !== 'skipped')
      this.#addSpan(row, style, { title, start: (row.time || Date.now()) - duration, duration, outcome });
  }

  get #isWithoutCause(): boolean {
    return this.#book.failures.size === 0 && this.totals.failures.size === 0;
  }

  #addFailure(row: Row, title: string, book: Book): void {
    const path = [title];
    for (let task = row.owner; task; task = task.owner) path.unshift(task.message);
    // A task that throws after `task.fail()` is one failure, whose error is known only now.
    book.failures.delete(this.#failureKeys.get(row) ?? '');
    this.#failureKeys.set(row, book.addFailure({ path, error: reasonOf(row) }));
  }

  #bookFor(row: Row, tally: keyof Counts): Book {
    if (!SETBACKS.includes(tally)) return this.#book;
    const attempt = openAttempt(row.endedIn);
    if (!attempt || !this.#provisional.has(attempt)) this.#closeBooks();
    return this.#bookOf(attempt);
  }

  #bookOf(attempt: Attempt | undefined): Book {
    return attempt ? entryOf(this.#provisional, attempt, () => new Book()) : this.#book;
  }

  /** Drops the books of the attempts that were retried, and moves those of last attempts outward. */
  #closeBooks(): void {
    for (const [attempt, book] of this.#provisional) {
      if (attempt.fate === 'open' && !wasRetried(attempt)) continue;
      this.#provisional.delete(attempt);
      if (!wasRetried(attempt)) this.#bookOf(openAttempt(attempt)).include(book);
    }
  }

  /** The timeline has only the least indented spans, because what is padded under a step belongs to that step. */
  #addSpan(row: Row, style: Style, span: Span): void {
    const depth = row.padding - Number(isTookLine(row, style));
    if (depth > this.#spanDepth) return;
    if (depth < this.#spanDepth) {
      this.#spans.clear();
      this.omitted = 0;
      this.#leastWeight = -Infinity;
    }
    this.#spanDepth = depth;
    if (weightOf(span) > this.#leastWeight) this.#spans.set(row.order, span);
    else this.omitted++;
    if (this.#spans.size <= MAX_SPANS) return;
    const [id, lightest] = [...this.#spans].reduce((least, each) =>
      weightOf(each[1]) <= weightOf(least[1]) ? each : least,
    );
    this.#spans.delete(id);
    this.#leastWeight = weightOf(lightest);
    this.omitted++;
  }
}

/** The timeline keeps the spans with the greatest weight: failures first, and then the longest. */
function weightOf({ outcome, duration }: Span): number {
  return outcome === 'error' ? Infinity : duration;
}

function reasonOf({ fields, outcome }: Row): string | undefined {
  const { error, status } = Object.fromEntries(fields);
  if (error !== undefined) return valueText(error);
  if (outcome === 'unfinished') return outcome;
  // `track` gives a failed response its status in place of an error.
  return status === undefined ? undefined : `status ${valueText(status)}`;
}
