import { now } from '../runtime/timers';
import type { Level } from './level';
import { type BarStyle, etaOf, type Meter, rateOf } from './meter';
import { elapsedOf, isActivity, isCounting, meterAt, type Outcome, type RowKind } from './row';
import type { RowView } from './row-view';
import type { Animation } from './style';
import type { ColorName } from './theme';
import type { TrailEntry } from './trail';
import type { FieldValue } from './value';

/** The version of the event format. It is a stored format: docs/events.md says what may change within one. */
export const EVENT_VERSION = 1;

/** How far a row has come. What is unknown is left out. */
export interface ProgressState {
  /** What is done. */
  position: number;
  /** What there is to do. */
  total?: number;
  /** Units a second. */
  rate?: number;
  /** Milliseconds left. */
  eta?: number;
  /** What is counted, unless the unit is a function. */
  unit?: string;
  /** The look of the bar. */
  style?: BarStyle;
  /** The width of a handle's bar. */
  width?: number;
}

/** The whole state of a row as plain data. */
export interface RowState {
  /** The row's number within its source. */
  id: number;
  /** The `id` of the task that it is shown under. */
  parent: number | null;
  /** What made the row. */
  kind: RowKind;
  /** Its indentation, from tasks and padding together. */
  depth: number;
  /** Its level now. */
  level: Level;
  /** Its message now. */
  message: string;
  /** Its fields now. */
  fields: Record<string, FieldValue>;
  /** Whether its fields start a line of their own, because its message is an error of several lines. */
  fieldsBelow?: boolean;
  /** How it ended. */
  outcome?: Outcome;
  /** Why it was skipped or cancelled. */
  reason?: string;
  /** The names of tasks around it that are not shown. */
  within?: string;
  /** Milliseconds that it has run. */
  elapsed?: number;
  /** Whether it is paused. */
  paused?: boolean;
  /** Its bar. */
  progress?: ProgressState;
  /** Lines under it: a command's last output while it runs, a task's trail once it has failed. */
  detail?: readonly string[];
  /** What its command printed, if that is shown under its final line. */
  output?: readonly string[];
  /** Whether it only passes on a failure whose cause another row gives. */
  explained?: boolean;
  /** The number of a task's present attempt, if it has retries left. When this changes, that attempt has been retried. */
  retriable?: number;
  /** Whether it is a rollback or an undo, which neither `maxDepth` nor `collapse` hides. */
  undoing?: boolean;
  /** Whether its success leaves no line. */
  transient?: boolean;
  /** Whether it is a grouped task, or a task inside one. */
  grouped?: boolean;
  /** Whether it is an item of a list whose turn never came. Its outcome is `skipped`. */
  waiting?: boolean;
  /** `'start'` on a step's first line. On its last, its title and the milliseconds that it took. */
  step?: { readonly title: string; readonly elapsed: number } | 'start';
  /** Whether it is the summary of a run. */
  summary?: boolean;
  /** Whether its message is its whole line, without a bullet of ours. */
  bare?: boolean;
  /** Whether its success hides its children. */
  collapse?: boolean;
  /** A handle's own bullet. */
  bullet?: string;
  /** The colour of its bullet or frames. */
  color?: ColorName | false;
}

/** A task's note, or a failed attempt, whose message is `failed`. */
export type Note = Omit<TrailEntry, 'task'>;

/** Something that happened to a row. Every event holds the row's whole state. */
export interface LogEvent extends RowState {
  /** The version of the format. */
  v: 1;
  /** A line or a new handle; the start of a spinner, bar or task; a change; its end. */
  type: 'log' | 'start' | 'update' | 'end';
  /** Milliseconds since 1970. */
  time: number;
  /** Tells apart the threads and processes that write to one stream. */
  source: string;
  /** On an `update`: the note or the failed attempt that it reports. */
  note?: Note;
  /** On `start`, and after they have changed: its frames. */
  animation?: Animation;
  /** On `start`: its template. */
  template?: string;
  /** On `start`: milliseconds before it is drawn. */
  delay?: number;
}

/** A running row, with the rows that run inside it. */
export interface RunningRow extends RowState {
  /** In the order in which they started. */
  children: RunningRow[];
  /** Its notes and failed attempts, if it has any. */
  notes?: Note[];
}

/** A display of your own. */
export interface Renderer {
  /** Takes each event as it happens. An error that it throws is ignored. */
  render(event: LogEvent): void;
}

/** Adds the state of a row at the time `now` to `start`. A key whose value is unset is left out. */
function withState<T extends object>(start: T, row: RowView, now: number): T & RowState {
  const state = start as T & RowState;
  const meter = meterAt(row, now);
  state.id = row.id;
  state.parent = row.parent?.id ?? null;
  state.kind = row.kind;
  state.depth = row.depth;
  state.level = row.level;
  state.message = row.message;
  state.fields = objectOf(row.fields);
  // Each key is set by name: a loop over a list of names would cost more than writing the line does.
  if (row.fieldsBelow) state.fieldsBelow = true;
  if (row.outcome) state.outcome = row.outcome;
  if (row.reason !== undefined) state.reason = row.reason;
  if (row.within) state.within = row.within;
  if (isActivity(row.kind)) state.elapsed = Math.round(elapsedOf(row, now));
  if (row.frozen) state.paused = true;
  if (meter && isCounting(row, meter)) state.progress = progressOf(meter);
  if (row.detail) state.detail = row.detail;
  if (row.output) state.output = row.output;
  if (row.explained) state.explained = true;
  if (row.retriable) state.retriable = row.retriable.number;
  if (row.undoing) state.undoing = true;
  if (row.transient) state.transient = true;
  if (row.grouped) state.grouped = true;
  if (row.waiting) state.waiting = true;
  if (row.step) state.step = row.step;
  if (row.summary) state.summary = true;
  if (row.bare) state.bare = true;
  if (row.collapse) state.collapse = true;
  if (row.bullet !== undefined) state.bullet = row.bullet;
  if (row.color !== undefined) state.color = row.color;
  return state;
}

function progressOf(meter: Meter): ProgressState {
  const { position, total, unit, style, width } = meter;
  const noun = typeof unit === 'string' ? unit : undefined;
  return defined({ position, total, rate: rateOf(meter), eta: etaOf(meter), unit: noun, style, width });
}

function objectOf(fields: RowView['fields']): RowState['fields'] {
  const object: RowState['fields'] = {};
  for (const field of fields) {
    // Assigning to `__proto__` would set the prototype instead of adding a key.
    if (field[0] === '__proto__') return Object.fromEntries(fields);
    object[field[0]] = field[1];
  }
  return object;
}

/** An event about a row. */
export function eventOf(type: LogEvent['type'], row: RowView, source: string): LogEvent {
  const time = (type === 'update' && row.running ? 0 : row.time) || Date.now();
  const clock = isActivity(row.kind) ? now() : 0;
  const event: LogEvent = withState({ v: EVENT_VERSION, type, time, source } as const, row, clock);
  if (type !== 'start') return event;
  const delay = row.showAt === undefined ? undefined : Math.max(0, Math.round(row.showAt - clock));
  return Object.assign(event, defined({ animation: row.animation, template: row.template, delay }));
}

/** Running rows as a tree. Parents come before their children in `rows`. */
export function treeOf(rows: Iterable<RowView>, now: number): RunningRow[] {
  const roots: RunningRow[] = [];
  const nodes = new Map<RowView | undefined, RunningRow>();
  for (const row of rows) {
    const notes = notesOf(row);
    const node = { ...withState({}, row, now), ...(notes.length > 0 && { notes }), children: [] };
    nodes.set(row, node);
    (nodes.get(row.parent)?.children ?? roots).push(node);
  }
  return roots;
}

/** The notes in a task's trail. Entries without a message only record fields, and are left out. */
function notesOf({ trail }: RowView): Note[] {
  const entries = trail?.numbered.map(([, entry]) => entry).filter(({ message }) => message !== '') ?? [];
  return entries.map(noteOf);
}

/** An entry of a trail, as events have it. */
export function noteOf({ attempt, message, fields }: TrailEntry): Note {
  return { attempt, message, fields };
}

/** A copy without the `undefined` values, so that an event equals what is read back from its JSON. */
function defined<T extends object>(object: T): T {
  const copy = {} as T;
  for (const key in object) if (object[key] !== undefined) copy[key] = object[key];
  return copy;
}
