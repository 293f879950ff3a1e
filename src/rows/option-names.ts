import { describeUnknown } from './nearest-option';
import type { LoggerOptions } from './options';

/** The names of the options of one call. It is a record, so that the compiler notices a name that is missing. */
export type OptionNames<Options = Record<string, unknown>> = Readonly<Record<keyof Options, 1>>;

/** The options of a logger. */
export const LOGGER_OPTIONS: OptionNames<LoggerOptions> = {
  stream: 1,
  level: 1,
  renderer: 1,
  color: 1,
  unicode: 1,
  specialBullets: 1,
  bullets: 1,
  theme: 1,
  progressBarWidth: 1,
  sanitizeInput: 1,
  timestamps: 1,
  intercept: 1,
  hideCursor: 1,
  maxDepth: 1,
  redact: 1,
  keepSpinning: 1,
  taskbar: 1,
  discardInput: 1,
  ci: 1,
  durations: 1,
};

/** Calls `warn` for each option that is not among `names`. */
export function findUnknownOptions(options: object, names: OptionNames, warn: (message: string) => void): void {
  for (const key in options) {
    if (Object.hasOwn(names, key) || (options as Record<string, unknown>)[key] === undefined) continue;
    warn(describeUnknown(key, Object.keys(names)));
  }
}
