import { eventOf, type LogEvent, noteOf } from '../model/event';
import { type Change, isActivity, type Redact } from '../model/row';
import type { RowListener, RowView } from '../model/row-view';
import type { TrailEntry } from '../model/trail';
import { Throttle } from '../plain/throttle';
import { shared } from '../runtime/shared';
import type { Undo } from '../runtime/timers';

/** Takes events. It may be async. */
export type Listener = (event: LogEvent) => unknown;

const PROGRESS_MS = 100;

interface Delivery {
  readonly event: LogEvent;
  /** The listeners whose logging caused this event. They do not get it, or a listener that logs would never stop. */
  readonly causes: readonly Listener[];
}

/** Turns rows into events for listeners: subscribers, the JSON renderer and users' own renderers. */
export class EventFeed implements RowListener {
  readonly #listeners = new Set<Listener>();
  readonly #source = shared('source', () => Math.random().toString(36).slice(2, 10));
  readonly #queue: Delivery[] = [];
  readonly #throttle: Throttle | undefined;
  /** The animation in each row's `start` event. Later events leave it out, until the row changes it. */
  readonly #firstFrames = new WeakMap<RowView, RowView['animation']>();
  /** While an event is being delivered: the causes of any event that its present listener logs. */
  #causes: readonly Listener[] | undefined;

  /** If `timed` is false, the steps of bars are left out, because how many there are depends on the clock. */
  constructor(timed: boolean) {
    const deliver = (row: RowView): boolean => {
      this.#emit('update', row);
      return true;
    };
    this.#throttle = timed ? new Throttle(PROGRESS_MS, deliver) : undefined;
  }

  /** Whether anyone listens. */
  get hasListeners(): boolean {
    return this.#listeners.size > 0;
  }

  /** Adds a listener until the result is called. It also gets the progress of bars that are `running` already. */
  subscribe(listener: Listener, running: Iterable<RowView>): Undo {
    if (!this.hasListeners) for (const row of running) this.#throttle?.shown(row);
    this.#listeners.add(listener);
    return () => {
      this.#listeners.delete(listener);
      if (!this.hasListeners) this.#throttle?.clear();
    };
  }

  add(row: RowView): void {
    this.#throttle?.shown(row);
    this.#emit(!isActivity(row.kind) ? 'log' : row.running ? 'start' : 'end', row);
  }

  update(row: RowView, change: Change): void {
    // A handle whose bar is full may never change again, so that change is sent at once.
    if (change === 'progress' || (change === 'figures' && row.kind !== 'handle')) {
      this.#throttle?.offer(row);
      return;
    }
    this.#throttle?.shown(row);
    const note = change === 'note' ? row.trail?.latest : undefined;
    this.#emit(isActivity(row.kind) && !row.running ? 'end' : 'update', row, note);
  }

  redact(redact: Redact): void {
    this.#throttle?.redact(redact);
  }

  remove(row: RowView): void {
    this.#throttle?.shown(row);
    this.#emit('end', { ...row, outcome: 'stopped' });
  }

  #hasFirstFrames(row: RowView): boolean {
    const first = this.#firstFrames.get(row);
    // Compare the contents too, because the ora drop-in creates an equal animation at every change.
    if (first === row.animation || JSON.stringify(first) === JSON.stringify(row.animation)) return true;
    this.#firstFrames.delete(row);
    return false;
  }

  /** Events that a listener causes are queued, so that all listeners get the events in the same order. */
  #emit(type: LogEvent['type'], row: RowView, note?: TrailEntry): void {
    const event = eventOf(type, row, this.#source);
    if (type === 'start') this.#firstFrames.set(row, row.animation);
    else if (row.running && row.animation && !this.#hasFirstFrames(row)) event.animation = row.animation;
    if (note) event.note = noteOf(note);
    this.#queue.push({ event, causes: this.#causes ?? [] });
    if (this.#causes) return;
    try {
      for (const { event, causes } of this.#queue) {
        for (const listener of this.#listeners) {
          if (causes.includes(listener)) continue;
          this.#causes = [...causes, listener];
          listener(event);
        }
      }
    } finally {
      this.#queue.length = 0;
      this.#causes = undefined;
    }
  }
}
