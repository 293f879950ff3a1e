import { formatElapsed } from '../format/units';
import { builtin } from '../runtime/builtin';
import { countsOf, firstLine, type Summary, verdictOf } from './result';

/** Adds the summary to the page of a GitHub Actions step, as Markdown. */
export function appendStepSummary(summary: Summary): void {
  const path = process.env.GITHUB_STEP_SUMMARY;
  if (!path) return;
  const parts = summary.timeline.map(({ title, outcome, start, duration }) => [
    asText(title),
    outcome === 'stopped' ? 'ended' : outcome,
    formatElapsed(start),
    formatElapsed(duration),
  ]);
  const causes = summary.failures.map(({ path, error = '' }) => [path.map(asText).join(' › '), asText(error)]);
  const blocks = [
    `### ${verdictOf({ ...summary, name: asText(summary.name) })}`,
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

function tableOf(headings: string[], rows: string[][]): string {
  const lines = [headings, headings.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |`);
  return rows.length > 0 ? lines.join('\n') : '';
}

/** As entities, its punctuation is neither Markdown nor HTML; inside `code`, GitHub makes no mention or link of it. */
function asText(text: string): string {
  const line = firstLine(text);
  return line && `<code>${line.replace(/[!-,:-@[-`{-~]/g, (mark) => `&#${mark.charCodeAt(0)};`)}</code>`;
}
