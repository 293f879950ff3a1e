import { fractionOf } from '../model/meter';
import { elapsedOf, meterAt } from '../model/row';
import type { RowView } from '../model/row-view';
import { invalid } from '../model/validate';
import { formatBar } from './bar';
import { type BarColumns, figuresOf } from './figures';
import { cutFields, PREFERRED_BAR } from './progress';
import { formatDuration, formatPosition, formatValue } from './units';
import { widthOf } from './width';

const PLACEHOLDER = /\{([^{}]*)\}/g;
const NAMES = ['spinner', 'msg', 'bar', 'pos', 'total', 'pct', 'rate', 'eta', 'elapsed'];
const SIZED_BAR = /^bar:([1-9]\d{0,2})$/;
const UNKNOWN = '--';

/** The first unknown placeholder in `template`. */
export function unknownPlaceholder(template: string): string | undefined {
  return [...template.matchAll(PLACEHOLDER)].find(
    ([, name = '']) => !NAMES.includes(name) && !SIZED_BAR.test(name),
  )?.[0];
}

/** Throws unless `template` is text whose placeholders are all known. */
export function checkTemplate(template: string): void {
  if (typeof template !== 'string') throw invalid('template', template, 'a string');
  const unknown = unknownPlaceholder(template);
  const valid = `${NAMES.map((name) => `{${name}}`).join(' ')} or {bar:30}`;
  if (unknown) throw invalid('template placeholder', unknown, `one of ${valid}`);
}

/**
 * Fills in a template. A `{bar}` without a width gets the cells of `room` that the rest leaves over. The fields follow
 * the message, and are cut so that they push nothing off the line.
 */
export function fillTemplate(
  template: string,
  row: RowView,
  { fields, ...texts }: { spinner: string; msg: string; fields: string },
  room: number,
  now: number,
  aligned: BarColumns | undefined,
): string {
  const meter = meterAt(row, now);
  const figures = meter && figuresOf(meter);
  const values: Record<string, string> = {
    ...texts,
    pos: meter ? formatPosition(meter.position, meter.total, meter.unit) : UNKNOWN,
    total: meter?.total === undefined ? UNKNOWN : formatValue(meter.total, meter.unit),
    pct: (figures?.percent || UNKNOWN).padStart(3),
    rate: (figures?.rate || UNKNOWN).padStart(aligned?.rate ?? 0),
    eta: (figures?.eta || UNKNOWN).padStart(3),
    elapsed: formatDuration(elapsedOf(row, now)),
  };
  const fraction = (meter && fractionOf(meter)) ?? 0;
  // One pass over the template alone, so that braces in a message stay text.
  const fill = (barWidth: number): string =>
    template.replace(PLACEHOLDER, (_match, name: string) => {
      const width = Number(SIZED_BAR.exec(name)?.[1] ?? barWidth);
      return values[name] ?? formatBar(fraction, width, row);
    });

  values.msg += cutFields(fields, room - widthOf(fill(PREFERRED_BAR)), row.style);
  const bareBars = template.split('{bar}').length - 1;
  const rest = fill(0);
  return bareBars === 0 ? rest : fill(Math.max(0, Math.floor((room - widthOf(rest)) / bareBars)));
}
