import { shared } from '../runtime/shared';
import type { Attempt } from './attempt';
import type { LoggedError } from './error-fields';
import { type Field, NO_FIELDS } from './fields';
import { type Level, RANK } from './level';
import { type Meter, sample } from './meter';
import type { Animation, Style } from './style';
import type { ColorName } from './theme';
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
 * The facts about one thing to show. Lines, handles, spinners, bars and tasks differ only in which parts they fill in.
 * Whether, where and in what style a row is shown is not here: each destination decides that in its own `RowView`.
 */
export interface Row extends Content, State, RowOptions {
  readonly kind: RowKind;
  /** A row that is made later has a greater one. */
  readonly order: number;
  /** The task that it was made in. */
  readonly owner: Row | undefined;
  /** Its indentation inside that task, in levels: what `increasePadding` and open steps have added. */
  padding: number;
}

/** What a row says. All text is cleaned: its only control codes are newlines, tabs, colours and links. */
interface Content {
  message: string;
  /** The start of its message, such as `[npm] `, if its logger has a prefix. */
  prefix?: string;
  fields: readonly Field[];
  /** The errors among its message and fields. Each destination shows as much of them as its level asks for. */
  errors: readonly LoggedError[];
  /** Whether its fields start a line of their own. An error's message of several lines may end in a code frame. */
  fieldsBelow?: boolean;
  /** Why it was skipped or cancelled. */
  reason?: string;
  meter?: Meter;
  /** Lines under it, if it came from an event: a command's last output, or a failed task's trail. */
  detail?: readonly string[];
  /** What its command printed, if it came from an event. */
  output?: readonly string[];
  /** A task's notes. */
  trail?: TrailLog;
  /** If it came from an event: the names of the tasks around it that its source did not show. */
  within?: string;
  /** Set on a step's first line, and on its last, where it has the step's title and duration. */
  step?: { readonly title: string; readonly elapsed: number } | 'start';
  /** On a step's last line: its first line. */
  heading?: Row;
  /** Whether it is the summary of a run. */
  summary?: boolean;
  /** Makes its message, if that has to be laid out for each destination, as the summary's has. */
  layOut?: (surface: Surface) => string;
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
  /** A task's present attempt, if it has retries left. */
  retriable?: Attempt;
  /** The nearest attempt that could still be retried when the row ended inside it. */
  endedIn?: Attempt;
  /** If it came from an event, when that happened, on the wall clock. Otherwise 0. */
  time: number;
  /** When it started, on the monotonic clock. Resuming moves this forward by the length of the pause. */
  startedAt?: number;
  /** When it ended or was paused. */
  stoppedAt?: number;
  /** While it is paused: a copy from that moment, which displays show instead. */
  frozen?: Row;
}

/** What the code that made a row has asked for. */
interface RowOptions {
  /** The end of its `delay`, on the monotonic clock. */
  delayEnd?: number;
  /** Whether it is shown whatever the level, as a warning about a wrong option is. */
  atAnyLevel?: boolean;
  /** Whether it has no line, and is published only for the summary to count it. */
  countedOnly?: boolean;
  /** Set if a nested child has sent the row twice: at the screen's level, and again at the level of our tees. */
  only?: 'screen' | 'tees';
  /** Whether its trail is printed under it if it fails. */
  printsTrail?: boolean;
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
  /** Whether it is a rollback or an undo, which neither `maxDepth` nor `collapse` hides. */
  undoing?: boolean;
  /** Whether its success leaves no line. */
  transient?: boolean;
  /** Whether it is a grouped task. In a view, and in a row that came from an event, so is a task that has joined one. */
  grouped?: boolean;
  /** Whether it counts as grouped wherever it is shown under a grouped task. */
  joinsGroup?: boolean;
}

/** The room that one destination has for a row. */
export interface Surface {
  readonly style: Style;
  /** The row's indentation there. */
  readonly depth: number;
  readonly columns: number;
  /** Whether lines have to fit the columns, as on a terminal. */
  readonly fits: boolean;
  /** Whether times may be shown. */
  readonly timed: boolean;
  /** Whether the destination is a tee, and not the screen. */
  readonly isTee: boolean;
}

/** Hides the secrets in a text. */
export type Redact = (text: string) => string;

let counter: { last: number } | undefined;

/** An empty row inside `owner`. */
export function createRow(kind: RowKind, owner: Row | undefined, padding: number): Row {
  counter ??= shared('order', () => ({ last: 0 }));
  return {
    kind,
    order: ++counter.last,
    owner,
    padding,
    level: 'info',
    outcome: undefined,
    message: '',
    fields: NO_FIELDS,
    errors: NO_FIELDS,
    running: false,
    time: 0,
  };
}

/** The row's indentation if all the tasks around it are shown. */
export function depthOf({ owner, padding }: Row): number {
  let depth = padding;
  for (let task = owner; task; task = task.owner) depth += task.padding + 1;
  return depth;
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
  return !row.running && !row.undoing && RANK[row.level] < RANK.warn && isInside(row, task);
}

/** Milliseconds that the row has run, pauses left out. */
export function elapsedOf(row: Row, now: number): number {
  return (row.stoppedAt ?? now) - (row.startedAt ?? now);
}

/** The row's meter, brought up to date. */
export function meterAt(row: Row & { samplesCopy?: boolean }, now: number): Meter | undefined {
  const meter = row.meter && row.samplesCopy ? { ...row.meter } : row.meter;
  if (meter && row.kind !== 'handle') sample(meter, elapsedOf(row, now));
  return meter;
}

/**
 * Whether a row is the `took: 12s` line at the end of a step. It is indented one level more, and has no success
 * bullet.
 */
export function isTookLine({ step, outcome }: Row, style: Style): boolean {
  return typeof step === 'object' && style.tookLines && outcome !== 'error';
}

/** The row's level, or its success. A change of this is an outcome, which displays show at once. */
export function verdictOf({ level, outcome }: Row): Level | 'success' {
  return outcome === 'success' ? outcome : level;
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
  row.time = 0;
  if (row.detail) row.detail = undefined;
}

/** Passes all the text of a row through `redact`, for a secret that was not known when the row was made. */
export function redactRow(row: Row & { folded?: readonly string[] }, redact: Redact): void {
  row.message = redact(row.message);
  row.within &&= redact(row.within);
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
