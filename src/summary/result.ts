import { formatElapsed } from '../format/units';
import { wordBoundary } from '../model/cut';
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
  /** `'failed'` or `'cancelled'` if a top-level task, step, spinner or bar was. */
  readonly outcome: 'succeeded' | 'failed' | 'cancelled';
  /** Milliseconds from its first line. */
  readonly duration: number;
  /** The root causes, up to 100. */
  readonly failures: readonly Failure[];
  /** The top-level tasks and steps in the order of their starts; of more than 20, the longest. */
  readonly timeline: readonly Span[];
}

/** `release failed after 1m12s`, where `release` is `name`. */
export function verdictOf({ outcome, duration }: Summary, name: string, timed = true): string {
  return `${name} ${outcome}${timed ? ` after ${formatElapsed(duration)}` : ''}`.trimStart();
}

/** `7 done, 1 failed, 2 warnings`. */
export function countsOf(counts: Counts): string {
  const names = Object.entries(COUNT_NAMES) as [keyof Counts, string][];
  const parts = names.filter(([key]) => counts[key] > 0).map(([key, name]) => `${counts[key]} ${name}`);
  return parts.join(', ').replace(/\b1 warnings$/, '1 warning');
}

/** The first line of a title or a reason, cut to `MAX_CAUSE`; in CI, only at white space. */
export function firstLine(text: string, inCi: boolean): string {
  const [line = ''] = text.trimStart().split('\n', 1);
  return line.slice(0, inCi ? wordBoundary(line, MAX_CAUSE) : MAX_CAUSE);
}
