import type { Writable } from 'node:stream';
import { attach, type EventSource } from '../commands/attach';
import { exec } from '../commands/exec';
import type { ExecResult } from '../commands/exec-error';
import type { ExecOptions } from '../commands/options';
import { createWriter, type WriterOptions } from '../commands/writer';
import { checkSecrets } from '../format/secrets';
import type { CommandItem, ListItem, TaskItem, TaskListOptions, TaskResults } from '../lists/item-types';
import { runTasks } from '../lists/items';
import { clampBarWidth } from '../model/choices';
import type { LogEvent, RunningRow } from '../model/event';
import { type Fields, readFields } from '../model/fields';
import { type Level, parseLevel } from '../model/level';
import { CUSTOM, nameOfOwn } from '../model/objects';
import { reading } from '../model/reading';
import type { Outcome } from '../model/row';
import { type Bullets, checkBullets } from '../model/theme';
import { invalid } from '../model/validate';
import type { ProgressOptions } from '../progress/options';
import { type ProgressBar, startProgress } from '../progress/progress-bar';
import { type ResponseLike, type Trackable, track } from '../progress/track';
import type { LogArguments } from '../rows/arguments';
import type { LoggerOptions } from '../rows/options';
import { Origin } from '../rows/origin';
import { RowControl } from '../rows/row-control';
import { Spinner } from '../rows/spinner';
import { SPINNER_OPTIONS, type SpinnerOptions } from '../rows/spinner-options';
import { builtin } from '../runtime/builtin';
import { type Summary, type SummaryOptions, summarize } from '../summary/summary';
import type { TaskOptions } from '../tasks/options';
import type { Task } from '../tasks/task';
import { runTask } from '../tasks/task-run';
import type { OutputStream } from '../terminal/streams/stream';
import { detachLogging, type LoggingMethods } from './detached';
import { outsideSteps, type StepDone, startStep } from './step';
import { suspend } from './suspend';
import { startTee, type TeeOptions } from './tee';

/** Pass this as the options to put off reading the environment, and opening stderr, until the logger is first used. */
export const DEFERRED: LoggerOptions = {};

/** Writes bullets. Logging never throws; a wrong option throws at once and names the valid values. */
export class Logger {
  /** @internal */
  protected origin: Origin;
  /** @internal */
  private detachedMethods: LoggingMethods;

  /** A logger on a stream, or with options. The default is stderr. */
  constructor(options: OutputStream | LoggerOptions = {}) {
    this.origin = Origin.root(options);
    this.detachedMethods = detachLogging(this);
    // The first read of the settings checks the options and reads the environment, so it has to happen now.
    if (options !== DEFERRED) this.getLevel();
  }

  /** Logs at debug level. */
  debug(...args: LogArguments): void {
    this.origin.log('debug', args);
  }

  /** Logs at info level. */
  info(...args: LogArguments): void {
    this.origin.log('info', args);
  }

  /** Logs a warning. */
  warn(...args: LogArguments): void {
    this.origin.log('warn', args);
  }

  /** Logs an error. */
  error(...args: LogArguments): void {
    this.origin.log('error', args);
  }

  /** Logs a success, at info level. */
  success(...args: LogArguments): void {
    this.origin.log('info', args, 'success');
  }

  /** Logs a fatal error and exits with 1. */
  fatal(...args: LogArguments): never {
    this.origin.log('fatal', args);
    return process.exit(1);
  }

  /** `debug`, formatted by `util.format`. */
  debugf(format: string, ...args: unknown[]): void {
    logFormatted(this.origin, 'debug', format, args);
  }

  /** `info`, formatted by `util.format`. */
  infof(format: string, ...args: unknown[]): void {
    logFormatted(this.origin, 'info', format, args);
  }

  /** `warn`, formatted by `util.format`. */
  warnf(format: string, ...args: unknown[]): void {
    logFormatted(this.origin, 'warn', format, args);
  }

  /** `error`, formatted by `util.format`. */
  errorf(format: string, ...args: unknown[]): void {
    logFormatted(this.origin, 'error', format, args);
  }

  /** `success`, formatted by `util.format`. */
  successf(format: string, ...args: unknown[]): void {
    logFormatted(this.origin, 'info', format, args, 'success');
  }

  /** `fatal`, formatted by `util.format`. */
  fatalf(format: string, ...args: unknown[]): never {
    logFormatted(this.origin, 'fatal', format, args);
    return process.exit(1);
  }

  /** Logs an empty line, at info level. */
  ln(): void {
    const { context } = this.origin;
    this.origin.logText('blank', '', context?.row, this.origin.padding(context));
  }

  /** A logger that adds this field. It inherits this logger's settings until it is given its own. */
  withField(key: string, value: unknown): this {
    return this.derive(this.origin.derive([[key, value]]));
  }

  /** A logger that adds these fields. */
  withFields(fields: Fields): this {
    return this.derive(this.origin.derive(readFields(fields)));
  }

  /** A logger that adds the field `error`, with the causes and, at debug level, the stack. */
  withError(error: unknown): this {
    return this.derive(this.origin.derive(error === undefined || error === null ? [] : [['error', error]]));
  }

  /** A logger whose rows read `[name] message`. Prefixes nest, as in `[npm:auth]`. It uses this logger's padding. */
  withPrefix(name: string): this {
    return this.derive(this.origin.prefixed(name));
  }

  /** Indents what follows by two more spaces. */
  increasePadding(): void {
    const { context } = this.origin;
    this.origin.setPadding(context, this.origin.padding(context) + 1);
  }

  /** Indents what follows by two spaces less, never below zero. */
  decreasePadding(): void {
    const { context } = this.origin;
    this.origin.setPadding(context, this.origin.padding(context) - 1);
  }

  /** Removes all padding. */
  resetPadding(): void {
    this.origin.setPadding(this.origin.context, 0);
  }

  /** Logs `message` and indents what follows, until the result is called. */
  step(message: string): StepDone;
  step(message: string, work?: unknown): StepDone {
    if (typeof work === 'function')
      this.origin.warnOnce('step() does not call a function; use task(message, work) to run one');
    return startStep(this.origin, message);
  }

  /** Sets the lowest level that is shown. */
  setLevel(level: Level): void {
    this.origin.config.set({ level: parseLevel(level) });
  }

  /** The lowest level that is shown. */
  getLevel(): Level {
    return this.origin.config.settings.level;
  }

  /** Whether lines at this level reach the screen, a subscriber or a tee. */
  enabled(level: Level): boolean {
    return this.origin.shows(parseLevel(level));
  }

  /** Changes the given options, also for derived loggers. Rows that are running finish on their old output. */
  configure(options: OutputStream | LoggerOptions): this {
    this.origin.configure(options);
    return this;
  }

  /** Turns the separate bullets for success, error, warning and debug on or off. */
  setUseSpecialBullets(specialBullets: boolean): void {
    this.origin.configure({ specialBullets: specialBullets ?? false });
  }

  /** Sets the symbol of one level, or of success. */
  setBullet(level: Level | 'success', symbol: string): void {
    this.setBullets({ [level]: symbol });
  }

  /** Sets the symbols of several levels. */
  setBullets(bullets: Bullets): void {
    this.origin.config.set({ bullets: checkBullets(bullets) });
  }

  /** Sets the width of bars. It is clamped to between 5 and 100. */
  setProgressBarWidth(width: number): void {
    this.origin.config.set({ progressBarWidth: clampBarWidth(width) });
  }

  /** Sets whether colours and links are stripped from the caller's text. */
  setSanitizeInput(sanitizeInput: boolean): void {
    this.origin.configure({ sanitizeInput: sanitizeInput ?? false });
  }

  /** Shows these secrets as `***` from now on, for every logger on this stream. stdout and stderr count as one. */
  redact(...secrets: (string | undefined)[]): void {
    this.origin.config.settings.output.secrets.add(secrets.flatMap(checkSecrets));
  }

  /** Starts a spinner. Its first frame is drawn before the call returns. */
  spinner(message: string, options: SpinnerOptions = {}): Spinner {
    return new Spinner(
      RowControl.running(this.origin, 'spinner', message, options, SPINNER_OPTIONS).start(options.signal),
    );
  }

  /** Starts a spinner of rotating Braille dots. */
  spinnerDots(message: string, options?: SpinnerOptions): Spinner {
    return this.spinner(message, { ...options, animation: 'dots' });
  }

  /** Starts a spinner of a rotating half-filled circle. */
  spinnerCircle(message: string, options?: SpinnerOptions): Spinner {
    return this.spinner(message, { ...options, animation: 'circle' });
  }

  /** Starts a spinner of one bouncing Braille dot. */
  spinnerBounce(message: string, options?: SpinnerOptions): Spinner {
    return this.spinner(message, { ...options, animation: 'bounce' });
  }

  /** Starts a spinner with frames of your own. */
  spinnerWithFrames(message: string, frames: readonly string[], options?: SpinnerOptions): Spinner {
    return this.spinner(message, { ...options, animation: { frames } });
  }

  /** Takes the running rows off the screen while `action` runs, sync or async, and returns its result. */
  suspend<T>(action: () => T): T {
    return suspend(this.origin.config.settings.output, action);
  }

  /** Starts a progress bar. */
  progress(message: string, options: ProgressOptions = {}): ProgressBar {
    return startProgress(this.origin, message, options);
  }

  /** A response whose body moves a bar as it is read. */
  track<R extends ResponseLike>(message: string, source: R, options?: ProgressOptions): R;
  /** An async iterable that moves a bar as it is read. */
  track<T>(message: string, source: AsyncIterable<T>, options?: ProgressOptions): AsyncIterableIterator<T>;
  /** An iterable that moves a bar as it is read. */
  track<T>(message: string, source: Iterable<T>, options?: ProgressOptions): IterableIterator<T>;
  track(message: string, source: Trackable, options: ProgressOptions = {}): Trackable {
    return track(this.origin, message, source, options);
  }

  /** Runs `work` under a spinner, and settles as it does. What it logs or starts nests under the task. */
  task<T>(message: string, work: (task: Task) => T | PromiseLike<T>, options: TaskOptions = {}): Promise<T> {
    return runTask(this.origin, message, work, options);
  }

  /** Runs a list of tasks, and resolves with their results in order. Tasks that are waiting are shown too. */
  tasks<List extends readonly ListItem[] | []>(list: List, options?: TaskListOptions): Promise<TaskResults<List>>;
  /** The same without commands. Overrides and `Parameters<Logger['tasks']>` that were written for 0.2 need this form. */
  tasks<List extends readonly TaskItem[] | []>(list: List, options?: TaskListOptions): Promise<TaskResults<List>>;
  tasks(list: readonly (TaskItem | CommandItem)[], options: TaskListOptions = {}): Promise<unknown> {
    return runTasks(this.origin, list, options);
  }

  /** Logs a summary of the tasks so far, with the root causes of any failures, and returns it as data. */
  summary(name = 'run', options: SummaryOptions = {}): Summary {
    return outsideSteps(this.origin, () => summarize(this.origin, name, options));
  }

  /** Runs a program as a task with its last lines of output under it. */
  exec(command: string, args: readonly string[] = [], options: ExecOptions = {}): Promise<ExecResult> {
    return exec(this.origin, command, args, options);
  }

  /** A stream that logs each line behind a gutter, at info level. */
  writer(options: WriterOptions = {}): Writable {
    return createWriter(this.origin, options);
  }

  /** Sends what is logged from now on to a file or a stream as well, by default at debug level, until the result is called. */
  tee(destination: string | URL | OutputStream, options: TeeOptions = {}): () => void {
    return startTee(this.origin, destination, options);
  }

  /** Calls `listener` with every event on this logger's output, until the result is called. */
  subscribe(listener: (event: LogEvent) => unknown): () => void {
    if (typeof listener !== 'function') throw invalid('listener', listener, 'a function');
    return this.origin.config.settings.output.subscribe(listener);
  }

  /** The running rows on this logger's output, as a tree of plain data. */
  snapshot(): RunningRow[] {
    const { screen, running } = this.origin.config.settings.output;
    return screen.snapshot(running);
  }

  /** Shows the events of a stream, a worker or a port under the current task. Resolves when the source ends. */
  attach(source: EventSource): Promise<void> {
    return attach(this.origin, source);
  }

  /** @internal */
  [CUSTOM](): string {
    return nameOfOwn(this);
  }

  /** @internal Copies this logger without calling the constructor, because a subclass may take other parameters. */
  private derive(origin: Origin): this {
    const derived: this = Object.assign(Object.create(Object.getPrototypeOf(this)), this);
    derived.origin = origin;
    derived.detachedMethods = detachLogging(derived, this.detachedMethods);
    return derived;
  }
}

function logFormatted(origin: Origin, level: Level, format: string, args: unknown[], outcome?: Outcome): void {
  if (!origin.shows(level)) return;
  let message: string;
  try {
    message = reading(args, () => builtin('util').format(format, ...args));
  } catch {
    // `%j` throws for a BigInt, and `%s` for a broken `toString`. A field can show any value, so nothing is lost.
    origin.log(level, [format, { args }], outcome);
    return;
  }
  origin.log(level, [message], outcome);
}
