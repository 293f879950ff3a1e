import type { AnimationName } from '../format/animation';
import type { Animation } from '../model/style';
import type { ColorName } from '../model/theme';
import type { OptionNames } from './option-names';

/** How a spinner looks and ends. */
export interface SpinnerOptions {
  /** An animation's name, or frames of your own. Default `'dots'`. */
  animation?: AnimationName | Animation | undefined;
  /** The colour of the frames and of the bar, or `false` for none. */
  color?: ColorName | false | undefined;
  /** Finishes the row when it aborts. */
  signal?: AbortSignal | undefined;
  /** Milliseconds before the row first shows. */
  delay?: number | undefined;
  /** The running row, from `{spinner} {msg} {bar} {bar:30} {pos} {total} {pct} {rate} {eta} {elapsed}`. */
  template?: string | undefined;
}

/** The options of a spinner. */
export const SPINNER_OPTIONS: OptionNames<SpinnerOptions> = {
  animation: 1,
  color: 1,
  signal: 1,
  delay: 1,
  template: 1,
};
