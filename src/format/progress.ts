import { fractionOf, type Meter } from '../model/meter';
import type { RowView } from '../model/row-view';
import type { Style } from '../model/style';
import { paint, stripStyles } from './ansi';
import { formatBar } from './bar';
import { type BarColumns, columnsOf, figuresOf } from './figures';
import { handleBarOf } from './line';
import { ellipsisOf } from './theme';
import { clip, padTo, widthOf } from './width';

/** A bar shrinks to this width before a figure is dropped, and to `MIN_BAR` before the message is cut. */
export const PREFERRED_BAR = 10;
const MIN_BAR = 5;
const MIN_MESSAGE = 6;
/** A field is of use if this many cells of its value show. */
const MIN_VALUE = 3;
const PERCENT = ' 100%'.length;
const ETA = 'ETA 59m59s'.length;

/** Fits message, bar and figures into `room` cells. The rate is dropped first, then the amount, then the ETA. */
export function formatProgress(
  row: RowView,
  meter: Meter,
  message: string,
  room: number,
  aligned: BarColumns | undefined,
): string {
  const { style } = row;
  const figures = figuresOf(meter);
  const columns = columnsOf(row, meter, figures, aligned);
  const fraction = fractionOf(meter);
  const label = padTo(message, columns.message);
  // Without a bar before it, the amount has nothing to line up with.
  const amountWidth = fraction === undefined ? widthOf(figures.amount) : columns.amount;
  const amount = { text: ' '.repeat(amountWidth - widthOf(figures.amount)) + figures.amount, width: amountWidth };
  const rate = { text: figures.rate, width: columns.rate };
  const eta = { text: figures.eta && `ETA ${figures.eta}`, width: ETA };

  // Use the reserved widths rather than those of the present text, or figures would flicker in and out.
  const parts = (fraction === undefined ? [amount, rate] : [amount, rate, eta]).filter(({ width }) => width > 0);
  const spare = (): number => parts.reduce((left, part) => left - part.width - 1, room - widthOf(label));
  const fullBar = style.progressBarWidth + (meter.style === 'ascii' || !style.unicode ? 2 : 0);
  const needed = fraction === undefined ? 0 : 1 + Math.min(PREFERRED_BAR, fullBar) + PERCENT;
  for (const part of fraction === undefined ? [rate] : [rate, amount, eta]) {
    if (spare() < needed && parts.includes(part)) parts.splice(parts.indexOf(part), 1);
  }
  const padded = parts.map((part) => ` ${padTo(part.text, part.width)}`);
  const rest = paint(style, 'dim', padded.join('').trimEnd());
  if (fraction === undefined)
    return clip(label, Math.max(MIN_MESSAGE, room - widthOf(rest)), ellipsisOf(style)) + rest;

  const width = Math.max(MIN_BAR, Math.min(fullBar, spare() - 1 - PERCENT));
  const fits = room - PERCENT - 1 - width >= Math.min(MIN_MESSAGE, widthOf(label));
  const bar = fits ? ` ${formatBar(fraction, width, row)}` : '';
  const labelWidth = Math.min(widthOf(label), room - PERCENT - widthOf(bar));
  return `${padTo(clip(message, labelWidth, ellipsisOf(style)), labelWidth)}${bar} ${figures.percent}${rest}`;
}

/** A handle's message and bar in `room` cells. */
export function formatHandleProgress(row: RowView, message: string, room: number): string {
  const full = row.meter?.width ?? row.style.progressBarWidth;
  const bar = handleBarOf(row, Math.max(MIN_BAR, Math.min(full, room - widthOf(message) - ' []'.length - PERCENT)));
  return clip(message, Math.max(MIN_MESSAGE, room - bar.length), ellipsisOf(row.style)) + bar;
}

/** The fields beside a bar, cut to `room` cells. They are empty if hardly any of the first value would show. */
export function cutFields(fields: string, room: number, style: Style): string {
  if (widthOf(fields) <= room) return fields;
  const ellipsis = ellipsisOf(style);
  const [key = ''] = stripStyles(fields).split('=', 1);
  return widthOf(`${key}=${ellipsis}`) + MIN_VALUE <= room ? clip(fields, room, ellipsis) : '';
}
