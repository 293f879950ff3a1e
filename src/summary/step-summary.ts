import { formatElapsed } from '../format/units';
import { headlineOf } from '../model/error-text';
import { builtin } from '../runtime/builtin';
import { countsOf, firstLine, type Summary, verdictOf } from './result';

/** Adds the summary to the page of a GitHub Actions step, as Markdown. */
export function appendStepSummary(summary: Summary): void {
  const path = process.env.GITHUB_STEP_SUMMARY;
  if (!path) return;
  const parts = summary.timeline.map(({ title, outcome, start, duration }) => [
    codeSpan(title),
    outcome === 'stopped' ? 'ended' : outcome,
    formatElapsed(start),
    formatElapsed(duration),
  ]);
  const causes = summary.failures.map(({ path, error = '' }) => [
    path.map(codeSpan).join(' › '),
    codeSpan(headlineOf(error)),
  ]);
  const blocks = [
    `### ${verdictOf(summary, codeSpan(summary.name))}`,
    countsOf(summary),
    tableOf(['task', 'outcome', 'start', 'duration'], parts),
    tableOf(['root cause', 'error'], causes),
  ];
  try {
    builtin('fs').appendFileSync(path, `\n${blocks.filter(Boolean).join('\n\n')}\n`);
  } catch {
    // A container may get the variable without the file. The log has the same summary.
  }
}

/** The table is HTML, because a Markdown table needs `|` escaped even inside a code span. */
function tableOf(headings: string[], rows: string[][]): string {
  if (rows.length === 0) return '';
  const head = headings.map((heading) => `<th>${heading}</th>`);
  // Markdown inside HTML is parsed only between blank lines.
  const body = rows.map((cells) => cells.map((cell) => `<td>\n\n${cell}\n\n</td>`));
  return `<table>\n${[head, ...body].map((cells) => `<tr>${cells.join('')}</tr>`).join('\n')}\n</table>`;
}

/**
 * The first line of `text` as a code span, in which GitHub reads no Markdown, HTML, mention or link. Nothing may be
 * escaped: the runner masks secrets in the raw file, and would miss one whose bytes had changed.
 */
function codeSpan(text: string): string {
  const line = firstLine(text, true);
  const longestRun = Math.max(0, ...new Set(line.match(/`+/g)?.map((run) => run.length)));
  const fence = '`'.repeat(longestRun + 1);
  const padding = longestRun > 0 ? ' ' : '';
  return line && fence + padding + line + padding + fence;
}
