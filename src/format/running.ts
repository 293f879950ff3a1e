import { elapsedOf } from '../model/row';
import { isDelayed, type RowView } from '../model/row-view';
import type { Style } from '../model/style';
import { frameAt } from './animation';
import { paint, sealLines } from './ansi';
import { formatFields, gutter, splitLines, withFields } from './fields';
import { type BarColumns, shownMeter } from './figures';
import { formatLine, handleBulletOf, marginOf, marginWidthOf } from './line';
import { cutFields, formatHandleProgress, formatProgress } from './progress';
import { fillTemplate } from './template';
import { ellipsisOf, paintTitle } from './theme';
import { formatDuration } from './units';
import { clip, padTo, widthOf } from './width';

/** A row that has run longer than this shows a clock. */
const LONG_MS = 10_000;

/** A timer can fire a little early, which would show one frame twice and then skip one. */
const TIMER_SLACK_MS = 4;
/** A running row is formatted at every frame, so text beyond these limits is ignored. */
const MAX_CHARACTERS = 16_384;
const MAX_LINES = 200;

/** A running row at the time `now`: lines of at most `columns` cells, or none during its `delay`. */
export function formatRunning(row: RowView, columns: number, now: number, aligned?: BarColumns): string[] {
  const ellipsis = ellipsisOf(row.style);
  return composeRunning(row, columns, now, aligned).map((line) => clip(startOf(line), columns, ellipsis));
}

/** The lines of a running row before they are cut or wrapped. Only bars, padding and the clock are fitted to `columns`. */
export function composeRunning(live: RowView, columns: number, now: number, aligned?: BarColumns): string[] {
  if (isDelayed(live, now)) return [];
  const row = live.frozen ?? live;
  const { style } = row;
  const [first = '', ...further] = splitLines(paintTitle(row, startOf(row.message)), MAX_LINES);
  const { inline: allInline, below } = formatFields(row);
  const inline = startOf(allInline);
  const elapsed = elapsedOf(row, now);
  const glyph = row.animation
    ? paint(style, row.color ?? style.colors.spinner, frameAt(row.animation, elapsed + TIMER_SLACK_MS))
    : handleBulletOf(row);
  const margin = marginOf(row);
  const lead = `${margin}${glyph} `;
  const indent = marginWidthOf(row) + widthOf(glyph) + 1;
  const meter = shownMeter(row, now);
  const clock =
    row.animation && !row.bare && elapsed > LONG_MS ? ` ${paint(style, 'dim', formatDuration(elapsed))}` : '';

  let head: string;
  if (row.template !== undefined) {
    const room = columns - marginWidthOf(row);
    head =
      margin + fillTemplate(row.template, row, { spinner: glyph, msg: first, fields: inline }, room, now, aligned);
  } else if (meter || row.kind === 'handle') {
    const room = columns - indent;
    head =
      lead + (meter ? formatProgress(row, meter, first, room, aligned) : formatHandleProgress(row, first, room));
    head += fieldsAndClock(inline, clock, columns - widthOf(head), style);
  } else {
    const room = columns - widthOf(clock);
    let text = withFields(lead, indent, first, inline, style);
    // A theme that pads the fields to a column gives up that padding before they are cut.
    if (inline !== '' && widthOf(text) > room) text = padTo(lead + first, room - widthOf(inline)) + inline;
    head = clock && columns > 20 ? clip(text, room, ellipsisOf(style)) + clock : text;
  }

  const under = [...further, ...below.slice(0, MAX_LINES), ...gutter(style, row.detail?.slice(-MAX_LINES) ?? [])];
  return [head, ...under.map((line) => line && ' '.repeat(row.bare ? marginWidthOf(row) : indent) + line)];
}

/** What follows a bar, in `room` cells. If the fields cannot be shown beside the clock, they take its place. */
function fieldsAndClock(fields: string, clock: string, room: number, style: Style): string {
  const beside = cutFields(fields, room - widthOf(clock), style);
  if (beside !== '') return beside + clock;
  return cutFields(fields, room, style) || (widthOf(clock) <= room ? clock : '');
}

/** Whether `composeRunning` leaves out the end of the row's message. */
export function isTooLongToDraw({ message }: RowView): boolean {
  return message.length > MAX_CHARACTERS || message.split('\n').length > MAX_LINES;
}

/** Formats a running row as unfinished. At exit this is drawn instead of a spinner, since no frame may follow. */
export function formatAbandoned(row: RowView, columns: number, label: string): string {
  const level = process.exitCode ? 'error' : 'warn';
  const [first = ''] = formatLine({ ...row, running: false, outcome: 'unfinished', level }, label).split('\n', 1);
  return clip(startOf(first), columns, ellipsisOf(row.style));
}

/** The start of `text`, up to `MAX_CHARACTERS`. */
export function startOf(text: string): string {
  if (text.length <= MAX_CHARACTERS) return text;
  const start = text.slice(0, MAX_CHARACTERS);
  // The cut may fall inside an escape sequence, so move it back to where the last one begins.
  const lastCode = Math.max(start.lastIndexOf('\x1b['), start.lastIndexOf('\x1b]'));
  return sealLines(lastCode > MAX_CHARACTERS / 2 ? start.slice(0, lastCode) : start);
}
