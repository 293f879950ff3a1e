import type { BarStyle, Unit } from '../model/meter';
import type { OptionNames } from '../rows/option-names';
import { SPINNER_OPTIONS, type SpinnerOptions } from '../rows/spinner-options';

/** What a bar counts, and how it looks. */
export interface ProgressOptions extends SpinnerOptions {
  /** How much there is to do, if that is known. */
  total?: number | undefined;
  /** How much was done before; it does not count toward the rate. */
  initial?: number | undefined;
  /** `'bytes'`, `'duration'` (milliseconds), `'%'`, a noun, or a function that formats a value. */
  unit?: Unit | undefined;
  /** The look of the bar. Default `'line'`. */
  style?: BarStyle | undefined;
}

/** The options of a bar. */
export const PROGRESS_OPTIONS: OptionNames<ProgressOptions> = {
  ...SPINNER_OPTIONS,
  total: 1,
  initial: 1,
  unit: 1,
  style: 1,
};
