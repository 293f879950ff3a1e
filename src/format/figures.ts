import { etaOf, fractionOf, type Meter, rateOf } from '../model/meter';
import { isCounting, meterAt } from '../model/row';
import type { RowView } from '../model/row-view';
import { entryOf } from '../runtime/shared';
import { formatPercent } from './bar';
import { formatAmount, formatDuration, formatRate } from './units';
import { widthOf } from './width';

/** Bars are aligned to messages up to this width, so that one long message does not push all the bars aside. */
const MAX_ALIGNED_MESSAGE = 40;
const MAX_ETA_MS = 100 * 86_400_000;

/** The numbers of a bar as text. One that is unknown is empty. */
export interface Figures {
  readonly percent: string;
  readonly amount: string;
  readonly rate: string;
  readonly eta: string;
}

/** The widths of the parts of a bar's line that must be equal for bars to line up. */
export interface BarColumns {
  readonly message: number;
  readonly amount: number;
  readonly rate: number;
}

/** The meter of a row that has progress to show: a bar always, a task once it counts something. */
export function shownMeter(row: RowView, now: number): Meter | undefined {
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
export function formatFigures(row: RowView, now: number): string {
  const meter = shownMeter(row, now);
  if (!meter) return '';
  const { percent, amount, rate, eta } = figuresOf(meter);
  return [percent, amount, rate, eta && `ETA ${eta}`].map((text) => text && ` ${text.trim()}`).join('');
}

/** The widths that a bar's line needs, and at least those that it is `aligned` to. */
export function columnsOf(
  row: RowView,
  meter: Meter,
  figures: Figures,
  aligned: BarColumns | undefined,
): BarColumns {
  const own = {
    message: Math.min(MAX_ALIGNED_MESSAGE, widthOf(row.message.slice(0, 1024).split('\n', 1)[0] ?? '')),
    amount: widthOf(figures.amount),
    // Keep room for the rate before it is known, or the bar would jump when it appears.
    rate: widthOf(figures.rate || (formatRate(1000, meter.unit) ?? '')),
  };
  return widest(own, aligned);
}

/**
 * Gives the bars under one parent the same column widths, so that they line up. `aligned` is the display's record
 * of those widths. They only grow, because columns that shrank again would jitter.
 */
export function alignBars(rows: Iterable<RowView>, aligned: WeakMap<RowView, BarColumns>, now: number): void {
  const groups = new Map<string, { rows: RowView[]; columns: BarColumns }>();
  for (const row of rows) {
    const meter = row.frozen ? undefined : shownMeter(row, now);
    if (!meter) continue;
    const columns = columnsOf(row, meter, figuresOf(meter), aligned.get(row));
    const group = entryOf(groups, `${row.parent?.id} ${row.depth}`, () => ({ rows: [], columns }));
    group.rows.push(row);
    group.columns = widest(columns, group.columns);
  }
  for (const group of groups.values()) for (const row of group.rows) aligned.set(row, group.columns);
}

function widest(a: BarColumns, b: BarColumns = a): BarColumns {
  return {
    message: Math.max(a.message, b.message),
    amount: Math.max(a.amount, b.amount),
    rate: Math.max(a.rate, b.rate),
  };
}
