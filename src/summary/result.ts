import { oneLine } from '../format/sanitize';
import { formatElapsed } from '../format/units';
import type { Counts, Failure, Span } from '../model/ledger';

/** Causes can be cut to this length, because each was printed in full where it failed. */
export const MAX_CAUSE = 300;

const COUNT_NAMES: Record<keyof Counts, string> = {
  done: 'done',
  failed: 'failed',
  cancelled: 'cancelled',
  unfinished: 'unfinished',
  skipped: 'skipped',
  notRun: 'not run',
  warnings: 'warnings',
};

/** How a run went. */
export interface Summary extends Readonly<Counts> {
  /** The name that it was given. */
  readonly name: string;
  /** `'failed'` or `'cancelled'` if a top-level task or step was. */
  readonly outcome: 'succeeded' | 'failed' | 'cancelled';
  /** Milliseconds from its first line. */
  readonly duration: number;
  /** The root causes, up to 100. */
  readonly failures: readonly Failure[];
  /** The top-level tasks and steps in the order of their starts; of more than 20, the longest. */
  readonly timeline: readonly Span[];
}

/** `release failed after 1m12s`. */
export function verdictOf({ name, outcome, duration }: Summary, timed = true): string {
  return `${oneLine(name)} ${outcome}${timed ? ` after ${formatElapsed(duration)}` : ''}`.trimStart();
}

/** `7 done, 1 failed, 2 warnings`. */
export function countsOf(counts: Counts): string {
  const names = Object.entries(COUNT_NAMES) as [keyof Counts, string][];
  const parts = names.filter(([key]) => counts[key] > 0).map(([key, name]) => `${counts[key]} ${name}`);
  return parts.join(', ').replace(/\b1 warnings$/, '1 warning');
}

/** The first line of a title or a reason, short enough to measure. */
export function firstLine(text: string): string {
  return oneLine(text.trimStart().slice(0, MAX_CAUSE).split('\n', 1)[0] ?? '');
}
