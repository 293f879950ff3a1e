import { stripStyles } from '../format/ansi';
import { Ledger } from '../model/ledger';
import { toText } from '../model/value';
import { findUnknownOptions } from '../rows/option-names';
import type { Origin } from '../rows/origin';
import type { Summary } from './result';
import { appendStepSummary } from './step-summary';
import { formatSummary } from './text';

export type { Summary };

/** What a summary shows. */
export interface SummaryOptions {
  /** Adds a chart of the top-level tasks and steps. */
  timeline?: boolean | undefined;
}

/** Prints how the run went, and starts counting anew. A `recorded` run ends with its last event rather than now. */
export function summarize(origin: Origin, name: unknown, options: SummaryOptions, recorded = false): Summary {
  findUnknownOptions(options, { timeline: 'switch' }, (warning) => origin.warnOnce(warning));
  const { output, clean } = origin.config.settings;
  const { ledger } = output;
  // A `catch` that only sets the exit code leaves it to the summary to say what went wrong.
  if (ledger.wrongCall && Number(process.exitCode)) ledger.noteFailure(ledger.wrongCall);
  const { counts, failures } = ledger.totals;
  const { from, to } = recorded ? ledger.recorded : { from: ledger.startedAt || Infinity, to: Date.now() };
  // Titles and errors are cleaned again, because secrets may have been added since they were recorded.
  const text = (value: unknown): string => stripStyles(toText(value, clean));
  const running = [...output.running].filter((row) => row.kind === 'task').length;
  const summary: Summary = {
    name: text(name),
    outcome: ledger.verdict,
    duration: Math.max(0, to - from),
    ...counts,
    unfinished: counts.unfinished + running,
    failures: [...failures.values()].map(({ path, error }) => ({
      path: path.map(text),
      error: error && text(error),
    })),
    timeline: ledger.spansFrom(from).map((span) => ({
      ...span,
      title: text(span.title),
      start: Math.round(span.start),
      duration: Math.round(span.duration),
    })),
  };

  const row = origin.emptyRow('line');
  row.level = ({ succeeded: 'info', failed: 'error', cancelled: 'warn' } as const)[summary.outcome];
  row.outcome = summary.outcome === 'succeeded' ? 'success' : undefined;
  row.summary = true;
  row.explained = summary.outcome !== 'succeeded' || undefined;
  const { omitted } = ledger;
  const paths = summary.outcome === 'failed' ? output.tees.flatMap(({ filePath }) => filePath ?? []) : [];
  const view = { timeline: options.timeline === true, omitted, logFiles: [...new Set(paths)].map(text) };
  row.layOut = (surface) => origin.prefixText(formatSummary(summary, surface, view));
  origin.publish(row, 'outcome');
  if (origin.config.settings.relay?.annotates) appendStepSummary(summary);
  output.ledger = new Ledger();
  return summary;
}
