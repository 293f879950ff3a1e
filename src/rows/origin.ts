import { joinNames } from '../format/line';
import { errorsAmong, withErrorFields } from '../model/error-fields';
import { isError } from '../model/error-text';
import { captureFields, type Field, mergeFields, NO_FIELDS, type RawField, readFields } from '../model/fields';
import { type Level, RANK } from '../model/level';
import { type Change, isActivity, type Outcome, type Row, type RowKind, stampFor } from '../model/row';
import { readProperty, toText } from '../model/value';
import type { OutputStream } from '../terminal/streams/stream';
import { isReported } from '../work/causes';
import { callerContext, type TaskContext, taskAround } from '../work/context';
import { Config } from './config';
import type { LoggerOptions } from './options';
import { changesFor, createSetup, type Setup } from './setup';

/** A logger's internal state: its settings, fields and padding. Every row is made here. */
export class Origin {
  readonly config: Config;
  readonly #fields: readonly RawField[];
  #padding = 0;

  /** The origin of a new logger. Nothing is read or opened until its settings are. */
  static root(given: OutputStream | LoggerOptions): Origin {
    return new Origin(() => setUp(given));
  }

  constructor(source: Config | (() => Setup), fields: readonly RawField[] = NO_FIELDS) {
    this.config = new Config(source);
    this.#fields = fields;
  }

  /** The task that the caller's rows are shown under. */
  get context(): TaskContext | undefined {
    return taskAround(callerContext(), this.config.settings.output);
  }

  /** The origin of a derived logger. It starts with a copy of the present padding. */
  derive(fields: readonly RawField[]): Origin {
    const derived = new Origin(this.config, mergeFields(this.#fields, fields));
    const { context } = this;
    derived.#padding = this.#padding;
    if (context?.paddings) derived.setPadding(context, this.padding(context));
    return derived;
  }

  /** An origin with the same fields whose settings are fixed, so that later changes to the logger do not reach it. */
  keeping(settings: Setup): Origin {
    return new Origin(() => settings, this.#fields);
  }

  /** Changes the settings. Throws for a wrong option. */
  configure(options: OutputStream | LoggerOptions): void {
    const warnings: string[] = [];
    this.config.set(changesFor(options, this.config.settings, (message) => warnings.push(message)));
    for (const message of warnings) this.warnOnce(message);
  }

  /** The padding inside a task, or outside all tasks. */
  padding(context: TaskContext | undefined): number {
    return context ? (context.paddings?.get(this) ?? 0) : this.#padding;
  }

  /** Sets the padding inside a task, or outside all tasks. */
  setPadding(context: TaskContext | undefined, padding: number): void {
    if (!context) this.#padding = Math.max(0, padding);
    else {
      context.paddings ??= new WeakMap();
      context.paddings.set(this, Math.max(0, padding));
    }
  }

  /** Whether a line at this level would reach a display or a listener. */
  shows(level: Level): boolean {
    const { rank, output } = this.config.settings;
    return RANK[level] >= rank && output.hasAudience;
  }

  /** Logs a line, unless it is below the level or the output is silent. */
  log(level: Level, message: unknown, fields?: unknown, outcome?: Outcome): void {
    if (!this.shows(level)) return;
    const row = this.createRow('line', level, message, fields);
    row.outcome = outcome;
    // `main().catch(log.fatal)` repeats an error that a task has reported. It must not become a second CI
    // annotation.
    if (row.style.ci && RANK[level] >= RANK.warn && [message, ...readErrors(this.#fields, fields)].some(isReported))
      row.explained = true;
    this.config.settings.output.publish(row, 'outcome', true);
  }

  /** Warns of a wrong option or variable, at any level, and once for each output. */
  warnOnce(message: string): void {
    const { output, clean } = this.config.settings;
    if (output.warned.has(message)) return;
    output.warned.add(message);
    const { context } = this;
    const row = this.placeRow('line', context?.row, this.padding(context));
    row.level = 'warn';
    row.message = clean(message);
    output.publish(row, 'outcome', true);
  }

  /** Logs an empty line, or a line of a command's output, inside `owner`. */
  logText(kind: 'blank' | 'output', text: string, owner: Row | undefined, padding: number): void {
    if (!this.shows('info')) return;
    const row = this.placeRow(kind, owner, padding);
    row.message = text;
    this.publish(row, 'outcome');
  }

  /** Makes a row with this logger's fields, inside the caller's task. It is not shown until it is published. */
  createRow(kind: RowKind, level: Level, message: unknown, fields?: unknown): Row {
    const { context } = this;
    const { clean } = this.config.settings;
    const row = this.placeRow(kind, context?.row, this.padding(context));
    row.level = level;
    row.message = toText(message, clean);
    row.fields = this.capture(mergeFields(this.#fields, readFields(fields)));
    this.addStack(row, message);
    return row;
  }

  /** At debug level, gives the row the stack of `value`, if that is an error. */
  addStack(row: Row, value: unknown): void {
    const { clean, stacks, output } = this.config.settings;
    if (output.timed && isError(value))
      row.fields = withErrorFields(row.fields, [[undefined, value]], clean, stacks);
  }

  /** An empty row inside `owner`. */
  placeRow(kind: RowKind, owner: Row | undefined, padding: number): Row {
    const { output, style } = this.config.settings;
    // A hidden or transient task has no line to indent under, so the rows inside it are labelled with its name.
    const hidden = owner !== undefined && (!owner.shown || owner.transient === true);
    return {
      id: output.nextId(),
      kind,
      owner,
      parent: hidden ? owner.parent : owner,
      within: hidden ? hiddenNames(owner) : '',
      depth: padding + (owner ? owner.depth + (hidden ? 0 : 1) : 0),
      style,
      time: stampFor(style),
      level: 'info',
      outcome: undefined,
      message: '',
      fields: NO_FIELDS,
      running: false,
      shown: false,
    };
  }

  /** Takes a cleaned copy of the fields' values, so that later changes to the caller's objects do not show. */
  capture(fields: readonly RawField[]): readonly Field[] {
    const { clean, stacks, output } = this.config.settings;
    const captured = captureFields(fields, clean);
    return output.timed ? withErrorFields(captured, errorsAmong(fields), clean, stacks) : captured;
  }

  /** Tells the output of a new or changed row, and whether it is shown now. */
  publish(row: Row, change: Change): void {
    const { output, style } = this.config.settings;
    row.style = style;
    output.publish(row, change, this.isVisible(row));
  }

  /** Whether a row passes the level and `maxDepth`. */
  isVisible(row: Row): boolean {
    const { rank, maxDepth } = this.config.settings;
    const tooDeep = maxDepth !== Infinity && isActivity(row.kind) && nestingOf(row) > maxDepth;
    return RANK[row.level] >= Math.max(rank, tooDeep ? RANK.warn : 0) && row.outcome !== 'stopped';
  }
}

/** A new logger's setup. Warnings go through its own output, so that a JSON stream holds nothing but JSON. */
function setUp(given: OutputStream | LoggerOptions): Setup {
  const warnings: string[] = [];
  const setup = createSetup(given, (message) => warnings.push(message));
  for (const message of warnings) new Origin(() => setup).warnOnce(message);
  return setup;
}

/** The values of a line's fields that could be errors: the logger's own fields, and the error among those given. */
function readErrors(own: readonly RawField[], given: unknown): unknown[] {
  return own.map(([, value]) => value).concat(isError(given) ? given : readProperty(Object(given), 'error'));
}

/** The names of `owner` and of the hidden tasks around it, up to the nearest task that is shown. */
function hiddenNames(owner: Row): string {
  let names = '';
  for (let task: Row | undefined = owner; task && task !== owner.parent; task = task.owner)
    names = joinNames(task, names);
  return names;
}

function nestingOf(row: Row): number {
  let nesting = 0;
  for (let task = row.owner; task; task = task.owner) nesting++;
  return nesting;
}
