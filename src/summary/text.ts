import { paint } from '../format/ansi';
import { marginWidthOf } from '../format/line';
import { oneLine } from '../format/sanitize';
import { shorten } from '../format/shorten';
import { ellipsisOf } from '../format/theme';
import { formatElapsed } from '../format/units';
import { clip, padTo, widthOf } from '../format/width';
import { headlineOf } from '../model/error-text';
import type { Failure, Span } from '../model/ledger';
import type { Surface } from '../model/row';
import type { Style } from '../model/style';
import { countsOf, firstLine, MAX_CAUSE, type Summary, verdictOf } from './result';

const CHART_WIDTH = 40;
const MIN_CHART_WIDTH = 8;
const MAX_TITLE = 40;
const TONES = { succeeded: 'success', failed: 'error', cancelled: 'warn' } as const;

/** How to show a summary. */
export interface View {
  readonly timeline: boolean;
  /** How many tasks and steps the timeline leaves out. */
  readonly omitted: number;
  /** The log files that the screen points to. */
  readonly logFiles: readonly string[];
}

/** The summary's message: the verdict, the root causes, and the timeline if it is wanted. */
export function formatSummary(summary: Summary, surface: Surface, view: View): string {
  const { style } = surface;
  const room = surface.columns - marginWidthOf(surface) - style.leadWidths[TONES[summary.outcome]];
  const counts = countsOf(summary);
  const verdict = paint(
    style,
    style.boldTitles && 'bold',
    verdictOf(summary, oneLine(summary.name), surface.timed),
  );
  const separator = widthOf(`${verdict} (${counts})`) > room && surface.fits ? '\n' : ' ';
  const causes = summary.failures.map((failure) => {
    const line = style.leads.error + formatFailure(failure, style);
    // `clip` would split a word. In CI the titles and the error have each been cut at white space instead.
    return style.inCi ? line : clip(line, surface.fits ? room : MAX_CAUSE, ellipsisOf(style));
  });
  const chart = view.timeline && surface.timed ? formatChart(summary, style, room) : [];
  if (chart.length > 0 && view.omitted > 0) chart.push(paint(style, 'dim', `and ${view.omitted} shorter`));
  const files = surface.isTee ? [] : view.logFiles.map((path) => `log file: ${path}`);
  return [verdict + (counts && separator + paint(style, 'dim', `(${counts})`)), ...causes, ...chart, ...files].join(
    '\n',
  );
}

function formatFailure({ path, error }: Failure, style: Style): string {
  const titles = path.map((title) => shorten(firstLine(title, style.inCi), MAX_TITLE, style));
  const reason = error && shorten(headlineOf(error), MAX_CAUSE, style);
  return (
    titles.join(style.unicode ? ' › ' : ' > ') +
    (error ? ` ${paint(style, 'dim', '(error=')}${reason}${paint(style, 'dim', ')')}` : '')
  );
}

function formatChart({ timeline, duration }: Summary, style: Style, room: number): string[] {
  const widest = (texts: string[]): number => Math.max(0, ...texts.map(widthOf));
  const times = timeline.map((span) => formatElapsed(span.duration));
  const titles = timeline.map((span) => oneLine(firstLine(span.title, style.inCi)));
  const available = room - widest(times) - 4;
  const titleWidth = Math.max(
    1,
    Math.min(MAX_TITLE, widest(titles), available - Math.max(MIN_CHART_WIDTH, Math.floor(available / 2))),
  );
  const width = Math.max(1, Math.min(CHART_WIDTH, available - titleWidth));
  const whole = Math.max(1, duration, ...timeline.map((span) => span.start + span.duration));

  return timeline.map((span, index) => {
    const from = Math.min(width - 1, Math.round((span.start / whole) * width));
    const to = Math.max(from + 1, Math.round(((span.start + span.duration) / whole) * width));
    const bar = paint(style, style.colors[colorOf(span)], (style.unicode ? '━' : '=').repeat(to - from));
    const title = padTo(shorten(titles[index] ?? '', titleWidth, style), titleWidth);
    const time = paint(style, 'dim', (times[index] ?? '').padStart(widest(times)));
    return `${title}  ${' '.repeat(from)}${bar}${' '.repeat(width - to)}  ${time}`;
  });
}

function colorOf({ outcome }: Span): 'error' | 'warn' | 'bar' {
  if (outcome === 'error' || outcome === 'unfinished') return 'error';
  return outcome === 'cancelled' || outcome === 'warning' ? 'warn' : 'bar';
}
