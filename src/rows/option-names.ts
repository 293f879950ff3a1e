import { describeUnknown } from './nearest-option';
import type { ExecOptions, LoggerOptions, ProgressOptions, SpinnerOptions, TaskOptions } from './options';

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

/** The options of a spinner. */
export const SPINNER_OPTIONS: OptionNames<SpinnerOptions> = {
  animation: 1,
  color: 1,
  signal: 1,
  delay: 1,
  template: 1,
};

/** The options of a bar. */
export const PROGRESS_OPTIONS: OptionNames<ProgressOptions> = {
  ...SPINNER_OPTIONS,
  total: 1,
  initial: 1,
  unit: 1,
  style: 1,
};

/** The options of a task. */
export const TASK_OPTIONS: OptionNames<TaskOptions> = {
  ...PROGRESS_OPTIONS,
  timeout: 1,
  retries: 1,
  retryDelay: 1,
  retryIf: 1,
  rollback: 1,
  collapse: 1,
  parent: 1,
  transient: 1,
  grouped: 1,
};

/** The options of a command. */
export const EXEC_OPTIONS: OptionNames<ExecOptions> = {
  ...TASK_OPTIONS,
  message: 1,
  cwd: 1,
  env: 1,
  tail: 1,
  maxBuffer: 1,
  encoding: 1,
  nested: 1,
  output: 1,
  merge: 1,
  capture: 1,
  interactive: 1,
  shell: 1,
  input: 1,
  reject: 1,
  preferLocal: 1,
  forceColor: 1,
  killDelay: 1,
};

/** Calls `warn` for each option that is not among `names`. */
export function findUnknownOptions(options: object, names: OptionNames, warn: (message: string) => void): void {
  for (const key in options) {
    if (Object.hasOwn(names, key) || (options as Record<string, unknown>)[key] === undefined) continue;
    warn(describeUnknown(key, Object.keys(names)));
  }
}
