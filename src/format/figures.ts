import { etaOf, fractionOf, type Meter, rateOf } from '../model/meter';
import { type BarColumns, isCounting, meterAt, type Row } from '../model/row';
import { entryOf } from '../runtime/shared';
import { formatPercent } from './bar';
import { formatAmount, formatDuration, formatRate } from './units';
import { widthOf } from './width';

/** A longer message does not push the bars of the others along. */
const MAX_ALIGNED_MESSAGE = 40;
const MAX_ETA_MS = 100 * 86_400_000;

/** The numbers of a bar as text. One that is unknown is empty. */
export interface Figures {
  readonly percent: string;
  readonly amount: string;
  readonly rate: string;
  readonly eta: string;
}

/** The meter of a row that has progress to show: a bar always, a task once it counts something. */
export function shownMeter(row: Row, now: number): Meter | undefined {
  const meter = row.kind === 'handle' ? undefined : meterAt(row, now);
  return meter && isCounting(row, meter) ? meter : undefined;
}

/** The figures of a meter at its last sample. */
export function figuresOf(meter: Meter): Figures {
  const fraction = fractionOf(meter);
  const eta = etaOf(meter);
  return {
    percent: fraction === undefined ? '' : formatPercent(fraction).padStart(3),
    amount: formatAmount(meter.position, meter.total, meter.unit),
    rate: formatRate(rateOf(meter), meter.unit) ?? '',
    eta: eta && eta < MAX_ETA_MS ? formatDuration(Math.max(1000, eta + 500)) : '',
  };
}

/** The figures of a row for a line of the log, each after a space. */
export function formatFigures(row: Row, now: number): string {
  const meter = shownMeter(row, now);
  if (!meter) return '';
  const { percent, amount, rate, eta } = figuresOf(meter);
  return [percent, amount, rate, eta && `ETA ${eta}`].map((text) => text && ` ${text.trim()}`).join('');
}

/** The widths that a bar's line needs, which are never less than it had: a part that shrank would jitter. */
export function columnsOf(row: Row, meter: Meter, figures: Figures): BarColumns {
  const own = {
    message: Math.min(MAX_ALIGNED_MESSAGE, widthOf(row.message.slice(0, 1024).split('\n', 1)[0] ?? '')),
    amount: widthOf(figures.amount),
    // Room for a rate is kept from the start.
    rate: widthOf(figures.rate || (formatRate(1000, meter.unit) ?? '')),
  };
  return widest(own, row.barColumns);
}

/** Gives the bars under one parent the same columns, so that they line up. */
export function alignBars(rows: Iterable<Row>, now: number): void {
  const groups = new Map<string, { rows: Row[]; columns?: BarColumns }>();
  for (const row of rows) {
    const meter = row.frozen ? undefined : shownMeter(row, now);
    if (!meter) continue;
    const group = entryOf(groups, `${row.parent?.id} ${row.depth}`, () => ({ rows: [] }));
    group.rows.push(row);
    group.columns = widest(columnsOf(row, meter, figuresOf(meter)), group.columns);
  }
  for (const group of groups.values()) for (const row of group.rows) row.barColumns = group.columns;
}

function widest(a: BarColumns, b: BarColumns = a): BarColumns {
  return {
    message: Math.max(a.message, b.message),
    amount: Math.max(a.amount, b.amount),
    rate: Math.max(a.rate, b.rate),
  };
}
