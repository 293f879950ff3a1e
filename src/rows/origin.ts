import { oneLine } from '../format/sanitize';
import { errorsAmong, type LoggedError, withErrorFields } from '../model/error-fields';
import { isError } from '../model/error-text';
import { captureFields, type Field, mergeFields, NO_FIELDS, type RawField } from '../model/fields';
import { type Level, RANK } from '../model/level';
import { type Change, createRow, type Outcome, type Row, type RowKind } from '../model/row';
import type { Explanations, TrailEntry } from '../model/trail';
import { toText } from '../model/value';
import type { OutputStream } from '../terminal/streams/stream';
import { isReported } from '../work/causes';
import { callerContext, type TaskContext, taskAround } from '../work/context';
import { readArguments } from './arguments';
import { Config } from './config';
import { addLogFile } from './log-file-variable';
import type { LoggerOptions } from './options';
import { changesFor, createSetup, type Setup } from './setup';

/** A logger's internal state: its settings, fields and padding. Every row is made here. */
export class Origin {
  readonly config: Config;
  readonly #fields: readonly RawField[];
  #padding = 0;
  /** The names from `withPrefix`, joined by colons. */
  #prefix = '';
  /** The origin whose padding this one uses: itself, or after `withPrefix` its parent's. */
  #paddingOwner: Origin = this;

  /** The origin of a new logger. Nothing is read or opened until its settings are. */
  static root(given: OutputStream | LoggerOptions): Origin {
    return new Origin(() => createRootSetup(given));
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
    derived.#prefix = this.#prefix;
    derived.#padding = this.#paddingOwner.#padding;
    if (context?.paddings) derived.setPadding(context, this.padding(context));
    return derived;
  }

  /** The origin of a logger with one more name in its prefix. It shares this one's padding. */
  prefixed(name: unknown): Origin {
    const derived = new Origin(this.config, this.#fields);
    derived.#prefix = [this.#prefix, oneLine(toText(name, this.config.settings.clean))].filter(Boolean).join(':');
    derived.#paddingOwner = this.#paddingOwner;
    return derived;
  }

  /** An origin with the same fields whose settings are fixed, so that later changes to the logger do not reach it. */
  withFixedSettings(settings: Setup): Origin {
    const kept = new Origin(() => settings, this.#fields);
    kept.#prefix = this.#prefix;
    return kept;
  }

  /** Changes the settings. Throws for a wrong option. */
  configure(options: OutputStream | LoggerOptions): void {
    const warnings: string[] = [];
    this.config.set(changesFor(options, this.config.settings, (message) => warnings.push(message)));
    addLogFile(this);
    for (const message of warnings) this.warnOnce(message);
  }

  /** The origin whose padding this one uses. */
  get paddingOwner(): Origin {
    return this.#paddingOwner;
  }

  /** Cleaned text as the message of one of this logger's rows: behind its prefix, if it has one. */
  prefixText(text: string): string {
    // The prefix is cleaned each time, because a secret in it may have become known since.
    return this.#prefix === '' ? text : `[${this.config.settings.clean(this.#prefix)}] ${text}`;
  }

  /** The padding inside a task, or outside all tasks. */
  padding(context: TaskContext | undefined): number {
    return context ? (context.paddings?.get(this.#paddingOwner) ?? 0) : this.#paddingOwner.#padding;
  }

  /** Sets the padding inside a task, or outside all tasks. */
  setPadding(context: TaskContext | undefined, padding: number): void {
    if (!context) this.#paddingOwner.#padding = Math.max(0, padding);
    else {
      context.paddings ??= new WeakMap();
      context.paddings.set(this.#paddingOwner, Math.max(0, padding));
    }
  }

  /** Whether a line at this level would reach any destination. */
  shows(level: Level): boolean {
    const { settings } = this.config;
    return settings.output.takes(level, settings);
  }

  /** Logs a line, unless no destination takes its level. */
  log(level: Level, args: readonly unknown[], outcome?: Outcome): void {
    const { settings } = this.config;
    if (!settings.output.takes(level, settings)) return;
    const { message = args.length === 0 ? '' : undefined, fields } = readArguments(args);
    // Like `console.log()`, a call with nothing to say gives an empty line.
    const kind = args.length === 0 && this.#fields.length === 0 ? 'blank' : 'line';
    const row = this.filledRow(kind, level, message, fields);
    row.outcome = outcome;
    // `main().catch(log.fatal)` repeats an error that a task has reported. It must not become a second CI
    // annotation.
    if (settings.ci && RANK[level] >= RANK.warn) {
      const values = [...this.#fields, ...fields].map(([, value]) => value);
      if (kind === 'blank' || [message, ...values].some(isReported)) row.explained = true;
    }
    settings.output.log(row, settings);
  }

  /** Logs a plain line that the caller has filled in, unless no destination takes its level. */
  logRow(row: Row): void {
    const { settings } = this.config;
    if (this.shows(row.level)) settings.output.log(row, settings);
  }

  /** Warns of a wrong option or variable, at any level, and once for each output. */
  warnOnce(message: string): void {
    const { output, clean } = this.config.settings;
    if (output.warned.has(message)) return;
    output.warned.add(message);
    const row = this.emptyRow('line');
    row.level = 'warn';
    row.message = clean(message);
    row.atAnyLevel = true;
    this.publish(row, 'outcome');
  }

  /** Logs an empty line, or a line of a command's output, inside `owner`. */
  logText(kind: 'blank' | 'output', text: string, owner: Row | undefined, padding: number): void {
    const row = createRow(kind, owner, padding);
    row.message = kind === 'blank' ? text : this.prefixText(text);
    this.logRow(row);
  }

  /** An empty row inside the caller's task, at this logger's padding. */
  emptyRow(kind: RowKind): Row {
    const { context } = this;
    const row = createRow(kind, context?.row, this.padding(context));
    if (this.#prefix !== '') row.prefix = this.prefixText('');
    return row;
  }

  /** Makes a row with this logger's fields, inside the caller's task. It is not shown until it is published. */
  filledRow(kind: RowKind, level: Level, message: unknown, fields: readonly RawField[] = NO_FIELDS): Row {
    const { clean } = this.config.settings;
    const raw = mergeFields(this.#fields, fields);
    const row = this.emptyRow(kind);
    row.level = level;
    row.message = kind === 'blank' ? '' : this.prefixText(toText(message, clean));
    row.fields = captureFields(raw, clean);
    row.errors = errorsAmong(raw);
    if (typeof message === 'object' && isError(message)) row.errors = [...row.errors, [undefined, message]];
    return row;
  }

  /** Takes a cleaned copy of the fields' values, so that later changes to the caller's objects do not show. */
  capture(fields: readonly RawField[]): readonly Field[] {
    return captureFields(fields, this.config.settings.clean);
  }

  /** The fields of a trail's entry: as `trailOf` gives them, and with their `errors` explained for the destinations. */
  trailFields(
    fields: readonly Field[],
    errors: readonly LoggedError[],
  ): { kept: TrailEntry['fields']; explanations?: Explanations } {
    const { clean, level, output } = this.config.settings;
    const short = Object.fromEntries(fields);
    if (errors.length === 0) return { kept: short };
    const form = (detailed: boolean): TrailEntry['fields'] =>
      Object.fromEntries(withErrorFields(fields, errors, clean, detailed));
    const explanations = { brief: form(false), detailed: form(true) };
    return { kept: level === 'debug' && output.screen.timed ? explanations.detailed : short, explanations };
  }

  /** Tells the destinations of a new or changed row. */
  publish(row: Row, change: Change | 'exit'): void {
    const { settings } = this.config;
    settings.output.publish(row, change, settings);
  }
}

/** A new logger's setup. Warnings go through its own output, so that a JSON stream holds nothing but JSON. */
function createRootSetup(given: OutputStream | LoggerOptions): Setup {
  const warnings: string[] = [];
  const setup = createSetup(given, (message) => warnings.push(message));
  const origin = new Origin(() => setup);
  addLogFile(origin);
  for (const message of warnings) origin.warnOnce(message);
  return setup;
}
