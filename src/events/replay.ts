import { wasRetried } from '../model/attempt';
import { EVENT_VERSION } from '../model/event';
import {
  type Change,
  createRow,
  depthOf,
  isActivity,
  ROW_KINDS,
  type Row,
  type RowKind,
  verdictOf,
} from '../model/row';
import { isOneOf, quantity } from '../model/validate';
import { toText } from '../model/value';
import type { Origin } from '../rows/origin';
import { RowControl } from '../rows/row-control';
import { EVENT_TYPES, MAX_EVENT_LINE } from './event-lines';
import { applyEvent, type ForeignEvent, noteFromEvent, startFromEvent } from './event-row';

const MAX_DEPTH = 64;
const MAX_RUNNING = 10_000;
/** Handles have no end event, so only the most recent are remembered. An update of an older one logs a new line. */
const MAX_HANDLES = 1000;

interface Entry {
  readonly control: RowControl;
  /** The row's depth as the source reported it, before it was nested under our own rows. */
  readonly depth: number;
  /** The milliseconds that it had run at its latest event. */
  elapsed?: number | undefined;
}

/** Turns the events of one source back into rows under `owner`. The rows get new ids, so that sources cannot collide. */
export class Replay {
  readonly #origin: Origin;
  readonly #owner: Row | undefined;
  readonly #padding: number;
  readonly #running = new Map<string, Entry>();
  readonly #handles = new Map<string, Entry>();
  readonly #warned = new Set<string>();
  /** The tasks that contain a failed task. */
  readonly #parentsOfFailures = new WeakSet<Row>();
  readonly #openedAt = Date.now();
  /** The latest `time` of any event. */
  #lastTime = 0;
  #lastFailure: Row | undefined;
  #cancelled = false;

  constructor(origin: Origin, owner: Row | undefined, padding: number) {
    this.#origin = origin;
    this.#owner = owner;
    this.#padding = padding;
  }

  /** Whether a task of the source has failed, other than in an attempt that was retried. */
  get failed(): boolean {
    return this.#lastFailure !== undefined && !wasRetried(this.#lastFailure.endedIn);
  }

  /** Shows one event. */
  event(event: ForeignEvent): void {
    if (event.v !== EVENT_VERSION) {
      const text = toText(event.v, this.#origin.config.settings.clean).slice(0, 20);
      const version = typeof event.v === 'number' ? event.v : `"${text}"`;
      const message = `attached events of version ${version} are skipped: this release reads version ${EVENT_VERSION}`;
      this.#warnOnce(message, 'version');
      return;
    }
    const { type } = event;
    if (!isOneOf(type, EVENT_TYPES)) {
      this.#warnOnce(`attached events of an unknown type are skipped: the types are ${EVENT_TYPES.join(', ')}`);
      return;
    }
    if (this.#cancelled && type !== 'log' && type !== 'end') return;
    const key = keyOf(event, event.id);
    if (type === 'start') this.#running.get(key)?.control.fail('its id was used again');
    const known =
      type === 'update' || type === 'end' ? (this.#running.get(key) ?? this.#handles.get(key)) : undefined;
    const entry = known ?? this.#create(event, key);
    if (!entry) return;

    const { row } = entry.control;
    const before = { ...row };
    applyEvent(entry.control, event);
    entry.elapsed = quantity(event.elapsed);
    this.#lastTime = Math.max(this.#lastTime, row.time);
    if (row.kind === 'task' && row.outcome === 'error') this.#noteFailure(row);
    this.#remember(key, entry);
    const noted = row.running && noteFromEvent(entry.control, event);
    entry.control.publish(!known ? 'outcome' : noted ? 'note' : changeBetween(before, row));
  }

  /** Reports a line that was too long to read. */
  tooLong(): void {
    this.#warnOnce(`attached lines that are too long are skipped: the limit is ${MAX_EVENT_LINE} characters`);
  }

  /** Ends the running rows, because the task around them has failed. Lines and results that still come are shown. */
  cancel(): void {
    this.#cancelled = true;
    this.end('cancelled');
  }

  /** Ends the rows that the source has left running, innermost first. */
  end(outcome: 'error' | 'cancelled'): void {
    const depthIn = ({ control }: Entry): number => depthOf(control.row);
    for (const entry of [...this.#running.values()].sort((a, b) => depthIn(b) - depthIn(a))) {
      if (!entry.control.row.running) continue;
      if (outcome === 'cancelled') entry.control.cancel();
      else if (this.#lastTime >= this.#openedAt) entry.control.fail('its source ended');
      else this.#failAsRecorded(entry);
    }
    this.#running.clear();
    this.#handles.clear();
  }

  /** Logs a warning or an error about the source, at the depth of its top-level rows. */
  report(level: 'warn' | 'error', message: string): void {
    const control = new RowControl(this.#origin, createRow('line', this.#owner, this.#padding));
    control.row.level = level;
    control.setMessage(message);
    control.changed('outcome');
  }

  /** Events that are older than their reader are a recording, so its rows ran until its last event, and not until now. */
  #failAsRecorded({ control, elapsed = 0 }: Entry): void {
    const { row } = control;
    const duration = elapsed + (row.frozen ? 0 : this.#lastTime - row.time);
    control.end('error', () => {
      row.time = this.#lastTime;
      row.startedAt = (row.stoppedAt ?? 0) - duration;
      control.addFields([['error', 'its source ended']]);
    });
  }

  #create(event: ForeignEvent, key: string): Entry | undefined {
    const kind = kindOf(event);
    const starts = isActivity(kind) && event.type !== 'end';
    if (starts && this.#running.size >= MAX_RUNNING && !this.#running.has(key)) {
      this.#warnOnce(
        `too many attached rows run at once: the limit is ${MAX_RUNNING}, and the rest show when they end`,
      );
      return undefined;
    }
    const parent = this.#running.get(keyOf(event, event.parent));
    const least = parent ? parent.depth + 1 : 0;
    const depth = Math.max(least, Math.floor(quantity(event.depth) ?? 0));
    const tooDeep = depth > MAX_DEPTH;
    if (tooDeep) this.#warnOnce(`attached rows are nested too deeply: the limit is a depth of ${MAX_DEPTH}`);
    const row =
      parent && !tooDeep
        ? createRow(kind, parent.control.row, depth - least)
        : createRow(kind, this.#owner, this.#padding + Math.min(depth, MAX_DEPTH));
    if (event.only === 'screen' || event.only === 'tees') row.only = event.only;
    const control = new RowControl(this.#origin, row);
    if (starts) startFromEvent(control, event);
    return { control, depth };
  }

  /** Release 0.1 did not write `explained`. In its recordings, a task that only passes on a failure has no `error` field. */
  #noteFailure(row: Row): void {
    if (row.only !== 'tees') this.#lastFailure = row;
    if (this.#parentsOfFailures.has(row) && !row.fields.some(([key]) => key === 'error')) row.explained = true;
    if (row.owner) this.#parentsOfFailures.add(row.owner);
  }

  /** Remembers a row for as long as further events can change it, within the limits. */
  #remember(key: string, entry: Entry): void {
    const { row } = entry.control;
    if (!isActivity(row.kind) && row.kind !== 'handle') return;
    if (row.running && this.#running.size >= MAX_RUNNING && !this.#running.has(key)) row.running = false;
    if (row.running) this.#running.set(key, entry);
    else this.#running.delete(key);
    if (row.kind !== 'handle') return;
    this.#handles.delete(key);
    if (row.outcome !== 'stopped') this.#handles.set(key, entry);
    if (this.#handles.size > MAX_HANDLES) this.#handles.delete(this.#handles.keys().next().value as string);
  }

  #warnOnce(message: string, topic = message): void {
    if (!this.#warned.has(topic)) this.report('warn', message);
    this.#warned.add(topic);
  }
}

/** Ids are unique only within one source, and several sources can write to one stream. A child's two sets of events count apart. */
function keyOf({ source, only }: ForeignEvent, id: unknown): string {
  const text = (part: unknown): string => (typeof part === 'string' || typeof part === 'number' ? `${part}` : '');
  return `${text(source)} ${text(only)} ${text(id)}`;
}

/** The kind of row that the event names. If that is missing, or does not fit the event's type, a line or a task. */
function kindOf({ kind, type }: ForeignEvent): RowKind {
  if (kind === 'handle' && type !== 'start') return kind;
  if (isOneOf(kind, ROW_KINDS) && isActivity(kind) === (type !== 'log')) return kind;
  return type === 'log' ? 'line' : 'task';
}

/** What kind of change an update was. The displays show an outcome at once, and may throttle text and progress. */
function changeBetween(before: Row, after: Row): Change {
  const ended = isActivity(after.kind) && !after.running;
  if (ended || before.outcome !== after.outcome || verdictOf(before) !== verdictOf(after)) return 'outcome';
  const sameText =
    before.message === after.message && JSON.stringify(before.fields) === JSON.stringify(after.fields);
  // A second `success()` on a handle, with new text, is a new result and must not be throttled.
  if (!sameText) return after.outcome ? 'outcome' : 'text';
  return after.meter && before.running === after.running && !before.frozen === !after.frozen ? 'progress' : 'text';
}
