import { shared } from '../runtime/shared';
import { causesOf } from './error-text';
import { type FieldValue, redactValue } from './value';

/** A note, or fields that were given to a task. */
export interface TrailEntry {
  /** The task's message at the time. */
  readonly task: string;
  /** The attempt, from 1. */
  readonly attempt: number;
  /** The note; empty for fields alone. */
  readonly message: string;
  /** The fields. */
  readonly fields: Readonly<Record<string, FieldValue>>;
}

/** The notes that tasks made before they failed. */
export interface Trail {
  /** The entries, oldest first. */
  readonly entries: readonly TrailEntry[];
  /** How many older ones were dropped. */
  readonly dropped: number;
}

/** The fields of an entry that holds errors, in both forms. They are made at once, so that no trail keeps an error alive. */
export type Explanations = Readonly<Record<'brief' | 'detailed', TrailEntry['fields']>>;

const MAX_ENTRIES = 100;

interface Registry {
  /** The number of the latest entry of any trail. */
  count: number;
  /** For each error, the trails of the tasks that have failed with it. */
  readonly logs: WeakMap<object, TrailLog[]>;
}

function registry(): Registry {
  return shared('trails', () => ({ count: 0, logs: new WeakMap() }));
}

/** One task's trail while it is written: the latest entries, numbered so that trails can be merged. */
export class TrailLog {
  numbered: [number, TrailEntry, Explanations?][] = [];
  dropped = 0;
  /** The attempt that is under way, or was the last. */
  attempt = 0;

  /** Adds an entry, and drops the oldest if there are too many. */
  add(entry: TrailEntry, explanations?: Explanations): void {
    if (this.numbered.push([++registry().count, entry, explanations]) <= MAX_ENTRIES) return;
    this.numbered.shift();
    this.dropped++;
  }

  /** The entry that was added last. */
  get latest(): TrailEntry | undefined {
    return this.numbered.at(-1)?.[1];
  }

  /** This trail with the errors of each entry explained in the form that `formOf` chooses for it. */
  withErrorFields(formOf: (entry: TrailEntry) => keyof Explanations): TrailLog {
    if (!this.numbered.some(([, , explanations]) => explanations)) return this;
    const numbered = this.numbered.map(([number, entry, forms]) => [
      number,
      { ...entry, fields: forms?.[formOf(entry)] ?? entry.fields },
    ]);
    return Object.assign(new TrailLog(), this, { numbered });
  }

  /** Passes the entries through `redact`. */
  redact(redact: (text: string) => string): void {
    for (const pair of this.numbered) {
      const { task, attempt, message, fields } = pair[1];
      pair[1] = { task: redact(task), attempt, message: redact(message), fields: redactValue(fields, redact) };
      pair[2] &&= redactValue(pair[2], redact);
    }
  }

  /** Records this trail for `trailOf(error)`. If other tasks have failed with the error too (`isShared`), theirs are kept. */
  attachTo(error: unknown, isShared: boolean): void {
    if (Object(error) !== error) return;
    const { logs } = registry();
    // An error that wraps another starts from a copy of the cause's trails, so that those stay unchanged.
    const joined = isShared ? (logs.get(error as object) ?? [...(logsOf(error) ?? [])]) : [];
    joined.push(this);
    logs.set(error as object, joined);
  }
}

/** Several tasks' trails as one, in the order of writing. */
export function mergeTrails(logs: readonly TrailLog[]): Trail {
  const numbered = logs.flatMap((log) => log.numbered).sort(([a], [b]) => a - b);
  return { entries: numbered.map(([, entry]) => entry), dropped: logs.reduce((sum, log) => sum + log.dropped, 0) };
}

/** The notes and fields of the tasks that failed with `error` or with its cause; `undefined` if none did. */
export function trailOf(error: unknown): Trail | undefined {
  const logs = logsOf(error);
  return logs && mergeTrails(logs);
}

function logsOf(error: unknown): TrailLog[] | undefined {
  return causesOf(error)
    .map((link) => registry().logs.get(link as object))
    .find(Boolean);
}
