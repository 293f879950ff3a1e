import type { Field } from '../model/fields';
import { fractionOf } from '../model/meter';
import { isOverlapped } from '../model/overlap';
import { elapsedOf, isActivity } from '../model/row';
import { type RowView, toneOf } from '../model/row-view';
import type { Style } from '../model/style';
import { rowsUnder } from '../model/tree';
import { reportFault } from '../runtime/faults';
import { paint, stripStyles } from './ansi';
import { formatArrowBar, formatPercent } from './bar';
import { formatFields, gutter, hasLayout, splitLines, withFields } from './fields';
import { oneLine } from './sanitize';
import { shorten } from './shorten';
import { ellipsisOf, paintBullet, paintTitle, showable, wordFor } from './theme';
import { formatAmount, formatClock, formatElapsed, formatGoDuration } from './units';
import { spaces, widthOf } from './width';

const MAX_NAME = 40;

/**
 * Formats a row in its finished form: uncut, on as many lines as it needs, without a newline at the end. `label`
 * names its task, and `suffix` follows its message. The head of a finished group brings the group's rows along.
 */
export function formatLine(row: RowView, label: string = row.within, suffix?: string): string {
  let line = row.message;
  try {
    line = composeLine(row, label, suffix ?? progressOf(row));
  } catch (error) {
    // A line in a frame or a group is formatted after its log call has returned, so `Output` could not save it.
    reportFault(error);
  }
  const under = rowsUnder(row);
  return under ? [line, ...under.map((inner) => formatLine(inner))].join('\n') : line;
}

function composeLine(row: RowView, label: string, suffix: string): string {
  if (row.kind === 'blank') return '';
  const { style } = row;
  if (row.waiting && !row.outcome) {
    return marginOf(row) + paint(style, 'dim', `${style.unicode ? '◦' : '.'} ${oneLine(stripStyles(row.message))}`);
  }
  const message = paintTitle(row, row.message);
  const tag = label === '' ? '' : tagOf(row, label);
  if (row.bare) {
    const margin = marginOf(row);
    return margin + tag + (row.running ? '- ' : '') + message.replaceAll('\n', `\n${margin}`);
  }
  if (row.kind === 'output') {
    const lines = splitLines(message).map((line) => tag + line);
    return marginOf(row) + gutter(style, lines).join(`\n${marginOf(row)}`);
  }

  const tone = toneOf(row);
  const bullet = row.kind === 'handle' ? `${handleBulletOf(row)} ` : style.leads[tone];
  const lead = marginOf(row) + bullet;
  const leadWidth = marginWidthOf(row) + (row.kind === 'handle' ? widthOf(bullet) : style.leadWidths[tone]);
  const { inline, below } = formatFields(row, lastedLong(row) ? withDuration(row) : row.fields);
  const output = row.running ? undefined : row.output;
  const detail = row.running ? undefined : row.detail;
  if (!hasLayout(message) && below.length === 0 && !output && !detail) {
    return withFields(lead, leadWidth, tag + message + suffix, inline, style);
  }

  const hang = spaces(leadWidth);
  const lines = splitLines(message).map((line, index) => (index === 0 ? lead + tag + line : line && hang + line));
  if (row.fieldsBelow && suffix + inline !== '') lines.push(hang + (suffix + inline).trimStart());
  else lines.push(withFields('', 0, (lines.pop() || hang) + suffix, inline, style));
  const under = below.concat(gutter(style, output ?? []), gutter(style, detail ?? []));
  return lines.concat(under.map((line) => hang + line)).join('\n');
}

/** `[label] `, without what the row's own prefix says already. */
function tagOf({ style, prefix }: RowView, label: string): string {
  if (prefix === `[${label}] `) return '';
  return `${paint(style, 'dim', `[${prefix ? label.replaceAll(prefix, '') : label}]`)} `;
}

/** Formats a running row as a permanent line of the log: `• building…`. */
export function formatHeading(row: RowView, label: string, figures = '', ellipsis = true): string {
  const shown = row.frozen ?? row;
  if (row.kind === 'handle') return formatLine(shown, label);
  const dots =
    !ellipsis || /(\.\.\.|\u2026)$/.test(stripStyles(row.message.slice(-40))) ? '' : ellipsisOf(row.style);
  // The heading may be printed after the row has ended, so its outcome is hidden.
  const heading: RowView = { ...shown, level: 'info', outcome: undefined, running: true, color: undefined };
  return formatLine(heading, label, dots + figures);
}

/** Whether a finished spinner, bar or task ran long enough for its final line to show the duration. */
export function lastedLong(row: RowView): boolean {
  const { stoppedAt, startedAt = 0 } = row;
  if (stoppedAt === undefined || row.running || row.outcome === 'skipped' || !isActivity(row.kind)) return false;
  return stoppedAt - startedAt > row.style.durations;
}

/** The message `took: 12s`, for a theme with `tookLines`. */
export function tookText(elapsed: number, style: Style): string {
  return paint(style, 'dim', paint(style, 'italic', `took: ${formatGoDuration(elapsed)}`));
}

/** The task names to put before a row's message, because indentation does not show them. Often empty. */
export function labelOf(row: RowView): string {
  let outermost: RowView | undefined;
  for (let task = row.parent; task; task = task.parent) if (isOverlapped(task)) outermost = task;
  return outermost ? pathOf(row, outermost.parent) : row.within;
}

/** The names of the tasks around a row: all, or those inside `outer`. */
export function pathOf(row: RowView, outer?: RowView): string {
  let path = row.within;
  for (let task = row.parent; task && task !== outer; task = task.parent) path = joinNames(task, path);
  return path;
}

/** The name of `task`, followed by the names of the tasks inside it. */
export function joinNames(task: RowView, inner: string): string {
  return inner === '' ? nameOf(task) : `${nameOf(task)} ${task.style.unicode ? '›' : '>'} ${inner}`;
}

/** A short name for a row: the start of its message. */
export function nameOf({ message, style }: Pick<RowView, 'message' | 'style'>): string {
  return shorten(message.split('\n', 1)[0] ?? '', MAX_NAME, style);
}

/** The text before the bullet: the timestamp, the theme's margin and the indentation. */
export function marginOf({ style, depth, time }: RowView): string {
  const indent = spaces(indentOf(style, depth));
  return style.timestamps ? `${paint(style, 'dim', formatClock(time))} ${indent}` : indent;
}

/** The cells that `marginOf` takes. */
export function marginWidthOf({ style, depth }: Pick<RowView, 'style' | 'depth'>): number {
  return (style.timestamps ? 'HH:MM:SS '.length : 0) + indentOf(style, depth);
}

function indentOf(style: Style, depth: number): number {
  return style.margin + 2 * depth;
}

/** A handle's bullet, in colour. */
export function handleBulletOf(row: RowView): string {
  const { style } = row;
  const tone = toneOf(row);
  const symbol = (row.bullet && showable(row.bullet, style.unicode)) || style.bullets[tone];
  return paintBullet(style, tone, symbol, row.color ?? style.colors[tone]) + wordFor(style, tone);
}

/** A handle's bar and percentage, with a space before them. */
export function handleBarOf(row: RowView, width: number = row.meter?.width ?? row.style.progressBarWidth): string {
  if (!row.meter) return '';
  const fraction = fractionOf(row.meter) ?? 0;
  return ` ${formatArrowBar(fraction, width)} ${formatPercent(fraction)}`;
}

function withDuration(row: RowView): readonly Field[] {
  const hasOwn = row.fields.some(([key]) => key === 'duration');
  return hasOwn ? row.fields : [...row.fields, ['duration', formatElapsed(elapsedOf(row, 0))]];
}

/** The progress that a final line shows: a handle's bar, how far a failed bar got, or how much a slow one did. */
function progressOf(row: RowView): string {
  const { meter, outcome } = row;
  if (!meter) return '';
  if (row.kind === 'handle') return handleBarOf(row);
  if (meter.position === 0) return '';
  const fellShort = outcome === 'error' || outcome === 'cancelled' || outcome === 'unfinished';
  if (!fellShort && (!lastedLong(row) || meter.unit === '%')) return '';
  const fraction = fellShort ? fractionOf(meter) : undefined;
  const amount = formatAmount(meter.position, fellShort ? meter.total : undefined, meter.unit).trim();
  return (fraction === undefined ? '' : ` ${formatPercent(fraction)}`) + (amount && ` ${amount}`);
}
