import { BAR_STYLES, createMeter, type Meter, type Unit } from '../model/meter';
import { elapsedOf } from '../model/row';
import { invalid, oneOf, quantity, toNumber } from '../model/validate';
import type { RowControl } from '../rows/row-control';
import { now } from '../runtime/timers';
import type { ProgressOptions } from './options';

/**
 * Creates a meter from these options. An invalid total counts as unknown and does not throw, as it often comes from
 * data.
 */
export function meterFor(control: RowControl, options: ProgressOptions): Meter {
  const meter = createMeter(quantity(toNumber(options.initial)) ?? 0, quantity(toNumber(options.total)));
  meter.since = meter.sampledAt = meter.movedAt = elapsedOf(control.row, now());
  meter.style = options.style === undefined ? undefined : oneOf('bar style', options.style, BAR_STYLES);
  meter.unit = options.unit === undefined ? undefined : safeUnit(control, options.unit);
  return meter;
}

function safeUnit(control: RowControl, unit: Unit): Unit {
  if (typeof unit === 'string') return control.word(unit);
  if (typeof unit !== 'function') throw invalid('unit', unit, 'bytes, duration, a noun or a function');
  return (value) => {
    try {
      return control.word(unit(value));
    } catch {
      // The caller's function runs while a frame is drawn, where nobody could catch its error.
      return String(value);
    }
  };
}
