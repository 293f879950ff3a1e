import type { Field } from './fields';
import { type Level, RANK } from './level';
import { type Meter, sample } from './meter';
import type { Animation, Style } from './style';
import type { ColorName, Tone } from './theme';
import type { TrailLog } from './trail';
import { redactValue } from './value';

/** Every kind of row. `output` is a line that a command or `log.writer()` has written; `blank` is an empty line. */
export const ROW_KINDS = ['line', 'blank', 'output', 'handle', 'spinner', 'progress', 'task'] as const;

/** What made a row. */
export type RowKind = (typeof ROW_KINDS)[number];

/** The log level of each outcome. */
export const OUTCOME_LEVELS = {
  success: 'info',
  info: 'info',
  skipped: 'info',
  stopped: 'info',
  warning: 'warn',
  cancelled: 'warn',
  unfinished: 'warn',
  error: 'error',
} as const;

/**
 * How a row ended. A `stopped` row is removed from the screen. An `unfinished` one was still running when the
 * process ended.
 */
export type Outcome = keyof typeof OUTCOME_LEVELS;

/**
 * What changed in a row, from the least urgent to the most. Displays may delay the less urgent changes.
 * - `progress`: its bar has moved.
 * - `figures`: its bar has a new total, or has reached it.
 * - `text`: its message, fields or look.
 * - `note`: it has a new note or a failed attempt.
 * - `outcome`: its outcome or level. This is always shown at once.
 */
export type Change = 'progress' | 'figures' | 'text' | 'note' | 'outcome';

/**
 * One thing to show. Lines, handles, spinners, bars and tasks differ only in which parts they fill in.
 * A display never writes to a row: it keeps its own notes about it.
 */
export interface Row extends Position, Content, State, Look {
  readonly id: number;
  readonly kind: RowKind;
}

/** Where a row is in the tree. */
interface Position {
  /** The task that it was made in. */
  readonly owner: Row | undefined;
  /** The nearest task around it that is shown. It differs from `owner` if that is hidden or transient. */
  readonly parent: Row | undefined;
  /** The names of the hidden tasks between `parent` and this row. */
  within: string;
  /** Its indentation, from tasks and padding together. */
  depth: number;
}

/** What a row says. All text is cleaned: its only control codes are newlines, tabs, colours and links. */
interface Content {
  message: string;
  fields: readonly Field[];
  /** Why it was skipped or cancelled. */
  reason?: string;
  meter?: Meter;
  /** Lines under it: a command's last output while it runs, or a task's trail once it has failed. */
  detail?: readonly string[];
  /** What its command printed, if that is shown under its final line. */
  output?: readonly string[];
  /** What its command printed, if a CI service should show that in a collapsed section. */
  folded?: readonly string[];
  /** A task's notes. */
  trail?: TrailLog;
  /** Set on a step's first line, and on its last, where it has the step's title and duration. */
  step?: { readonly title: string; readonly elapsed: number } | 'start';
  /** Whether it is the summary of a run. */
  summary?: boolean;
}

/** How far a row's work has come. */
interface State {
  level: Level;
  outcome: Outcome | undefined;
  /** Whether work is under way: a spinner before its outcome, or a handle with a bar that is not full. */
  running: boolean;
  /** Whether it is an item of a task list that has not started, or never did. */
  waiting?: boolean;
  /** Whether it only passes on a failure whose cause another row gives. */
  explained?: boolean;
  /** When it last changed, on the wall clock. It is 0 unless timestamps are on or the row came from an event. */
  time: number;
  /** When it started, on the monotonic clock. Resuming moves this forward by the length of the pause. */
  startedAt?: number;
  /** When it ended or was paused. */
  stoppedAt?: number;
  /** While it is paused: a copy from that moment, which displays show instead. */
  frozen?: Row;
}

/** Whether and how a row is shown. */
interface Look {
  style: Style;
  /** Whether it passes the log level, so that the displays know of it. */
  shown: boolean;
  /** The end of its `delay`. Until then it keeps its place but is not drawn. */
  showAt?: number;
  /** A handle's own bullet. */
  bullet?: string;
  /** The colour of a handle's bullet or a spinner's frames; `false` for none. */
  color?: ColorName | false;
  animation?: Animation;
  template?: string;
  /** Whether its message is its whole line, symbol included, as in the ora drop-in. */
  bare?: boolean;
  /** Whether its success hides the rows inside it. */
  collapse?: boolean;
  /** Whether its success leaves no line. */
  transient?: boolean;
  /** Whether it is a grouped task, or a task inside one. */
  grouped?: boolean;
}

/** Hides the secrets in a text. */
export type Redact = (text: string) => string;

/** Is told about rows: a display, or the event feed. */
export interface RowListener {
  /** A row is seen for the first time, in whatever state. */
  add(row: Row): void;
  /** A row has changed, or ended. */
  update(row: Row, change: Change): void;
  /** A row was stopped, or its new level is below the log level. */
  remove(row: Row): void;
  /** A secret has become known. Whatever the listener has kept to show later has to be redacted again. */
  redact(redact: Redact): void;
}

/** Whether a row of this kind has a start and an end, rather than being logged once. */
export function isActivity(kind: RowKind): boolean {
  return kind === 'spinner' || kind === 'progress' || kind === 'task';
}

/** Whether a row may ever have to be rewritten. */
export function isChangeable(row: Row): boolean {
  return row.running || row.kind === 'handle';
}

/** Whether a row needs a frame at every tick. */
export function isAnimating(row: Row): boolean {
  return row.running && row.animation !== undefined && !row.frozen;
}

/** Whether the row's meter should be shown. A task's is hidden until it has a total or has counted something. */
export function isCounting(row: Row, meter: Meter): boolean {
  return row.kind !== 'task' || meter.total !== undefined || meter.position > 0;
}

/** Whether a transient row has succeeded. Displays then remove it, while listeners still get its `end` event. */
export function vanishes({ transient, outcome }: Row): boolean {
  return transient === true && (outcome === 'success' || outcome === 'info');
}

/** Whether `row` is hidden when the collapsing `task` succeeds. Warnings and errors stay. */
export function collapsesInto(row: Row, task: Row): boolean {
  return !row.running && RANK[row.level] < RANK.warn && isInside(row, task);
}

/**
 * The value for a row's `time`. The clock is only read if needed, because that is a tenth of the cost of a line.
 */
export function stampFor(style: Style): number {
  return style.timestamps ? Date.now() : 0;
}

/** Milliseconds that the row has run, pauses left out. */
export function elapsedOf(row: Row, now: number): number {
  return (row.stoppedAt ?? now) - (row.startedAt ?? now);
}

/** The row's meter, brought up to date. */
export function meterAt(row: Row, now: number): Meter | undefined {
  if (row.meter && row.kind !== 'handle') sample(row.meter, elapsedOf(row, now));
  return row.meter;
}

/** Whether the row's `delay` still hides it. */
export function isDelayed(row: Row, now: number): boolean {
  return row.running && row.showAt !== undefined && now < row.showAt;
}

/** Which bullet the row takes. */
export function toneOf(row: Row): Tone {
  if (row.outcome === 'success') return isTookLine(row) ? 'info' : 'success';
  return row.outcome === 'skipped' ? 'debug' : row.level;
}

/**
 * Whether a row is the `took: 12s` line at the end of a step. It is indented one level more, and has no success
 * bullet.
 */
export function isTookLine({ step, style, outcome }: Row): boolean {
  return typeof step === 'object' && style.tookLines && outcome !== 'error';
}

/** Whether `row` was made inside `task`, at any depth. */
export function isInside(row: Row, task: Row): boolean {
  for (let outer = row.owner; outer; outer = outer.owner) if (outer === task) return true;
  return false;
}

/** Pauses or resumes a row. While it is paused, its clock stands still and its look is kept. */
export function setPaused(row: Row, paused: boolean, now: number): void {
  if (paused === (row.frozen !== undefined)) return;
  if (paused) {
    row.stoppedAt = now;
    row.frozen = { ...row, meter: row.meter && { ...row.meter, shared: undefined } };
  } else {
    row.startedAt = now - elapsedOf(row, now);
    row.stoppedAt = undefined;
    row.frozen = undefined;
  }
}

/** Gives a handle a bar or takes it away. A handle runs while it has a bar that is not full. */
export function setHandleMeter(row: Row, meter: Meter | undefined, now: number): void {
  if (!row.running) row.startedAt = now;
  row.meter = meter;
  row.running = meter?.total !== undefined && meter.position < meter.total;
}

/** Gives a running row its outcome. */
export function endRow(row: Row, outcome: Outcome, now: number): void {
  row.stoppedAt ??= now;
  if (row.frozen) row.frozen = undefined;
  row.running = false;
  row.outcome = outcome;
  row.level = OUTCOME_LEVELS[outcome];
  row.time = stampFor(row.style);
  if (row.detail) row.detail = undefined;
}

/** Passes all the text of a row through `redact`, for a secret that was not known when the row was made. */
export function redactRow(row: Row, redact: Redact): void {
  row.message = redact(row.message);
  row.within = redact(row.within);
  row.reason &&= redact(row.reason);
  row.fields = redactValue(row.fields, redact);
  row.detail &&= row.detail.map(redact);
  row.output &&= row.output.map(redact);
  row.folded &&= row.folded.map(redact);
  row.trail?.redact(redact);
  row.template &&= redact(row.template);
  row.bullet &&= redact(row.bullet);
  if (typeof row.meter?.unit === 'string') row.meter.unit = redact(row.meter.unit);
  // The ora drop-in puts its `prefixText` into the frames.
  if (row.running && row.animation) row.animation = { ...row.animation, frames: row.animation.frames.map(redact) };
  if (row.frozen) redactRow(row.frozen, redact);
}
