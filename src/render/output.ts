import { Secrets } from '../format/secrets';
import { type RunningRow, treeOf } from '../model/event';
import { Ledger } from '../model/ledger';
import type { Queue } from '../model/queue';
import { type Change, isDelayed, type Redact, type Row, type RowListener, redactRow, vanishes } from '../model/row';
import { defuse } from '../plain/ci/services';
import { guarded, reportFault } from '../runtime/faults';
import { shared } from '../runtime/shared';
import { now, type Undo } from '../runtime/timers';
import { Sink } from '../terminal/streams/sink';
import type { OutputStream } from '../terminal/streams/stream';
import type { Display } from './display';
import { EventFeed, type Listener } from './feed';

/** How an output works, besides its display. */
export interface OutputOptions {
  /** The secrets that it shares with other outputs. Default: its own. */
  readonly secrets?: Secrets;
  /** Takes the bare message of a row if the display or the JSON renderer throws. */
  readonly stream?: OutputStream;
  /** Whether its events are stored, rather than shown live by a parent process. */
  readonly isRecording?: boolean;
  /** `false` for `recordLog`, whose lines must not depend on a clock, a timer or the machine. */
  readonly timed?: boolean;
}

/** Where the rows of one or more loggers go. It knows what is running, and tells its display and its listeners. */
export class Output {
  /** The rows that run, shown or not, in the order in which they started. */
  readonly running = new Set<Row>();
  readonly secrets: Secrets;
  /** The warnings about wrong options that it has shown, so that each is shown once. */
  readonly warned = new Set<string>();
  /** What has happened since the last summary. */
  ledger = new Ledger();
  /** See `OutputOptions.timed`. */
  readonly timed: boolean;
  readonly #isRecording: boolean;
  readonly #display: Display | undefined;
  readonly #bareLines: Sink | undefined;
  /** Shared, because rows of several outputs can meet on one terminal, which orders them by id. */
  readonly #ids = shared('ids', () => ({ last: 0 }));
  #feed: EventFeed | undefined;

  constructor(display: Display | undefined, options: OutputOptions = {}) {
    const { secrets = new Secrets(), stream, isRecording = false, timed = true } = options;
    this.secrets = secrets;
    if (display) secrets.watchers.add(this.#redactAgain);
    this.#bareLines = stream && new Sink(stream);
    this.timed = timed;
    this.#display = display;
    this.#isRecording = isRecording;
  }

  /** Whether it has a display or a listener. If not, lines need not be built. */
  get hasAudience(): boolean {
    return this.#display !== undefined || this.#feed?.hasListeners === true;
  }

  /** Whether lines cannot be redrawn, so that a command's output cannot scroll under its row. */
  get appendsOnly(): boolean {
    return this.#display?.appendsOnly ?? this.#isRecording;
  }

  /** The id for a new row. */
  nextId(): number {
    return ++this.#ids.last;
  }

  /** Passes on a new or changed row. `visible` says whether it passes the log level. Never throws. */
  publish(row: Row, change: Change, visible: boolean): void {
    const wasShown = row.shown;
    row.shown = visible;
    // A new secret is hidden only in running rows. An idle handle, or a task that fails after its row has ended, missed it.
    const mayBeOld = row.kind === 'handle' || row.kind === 'task';
    if (mayBeOld && this.secrets.any && !this.running.has(row)) redactRow(row, this.#redact);
    if (row.startedAt !== undefined) this.#track(row);
    if (visible && row.parent?.showAt !== undefined && !isDelayed(row, now())) {
      // A row must not appear under a task that its delay still hides, so that delay ends now.
      const wasDelayed = isDelayed(row.parent, now());
      row.parent.showAt = undefined;
      if (wasDelayed) this.publish(row.parent, 'text', row.parent.shown);
    }
    if (change === 'outcome' || this.ledger.startedAt === 0) this.ledger.note(row);
    if (this.#display) this.#tell(this.#display, row, change, wasShown, visible && !vanishes(row));
    if (this.#feed?.hasListeners) this.#tell(this.#feed, row, change, wasShown, visible);
  }

  /** Tells the display that a task list has waiting items, or has fewer now. */
  wait(queue: Queue): void {
    guarded(() => this.#display?.wait?.(queue));
  }

  /** Adds a user's listener until the result is called. */
  subscribe(listener: Listener): Undo {
    return this.listen((event) => {
      try {
        (listener(event) as Promise<unknown> | undefined)?.catch?.(() => {});
      } catch {
        // The manual promises that a listener's error is dropped, so that it cannot break the code that logs.
      }
    });
  }

  /** Adds a listener of our own until the result is called. What it throws is reported as a fault. */
  listen(listener: Listener): Undo {
    this.#feed ??= new EventFeed(this.timed);
    return this.#feed.subscribe(listener, this.running);
  }

  /** The running tree as plain data. */
  snapshot(): RunningRow[] {
    const shown = [...this.running].filter((row) => row.shown);
    return treeOf(shown, now());
  }

  /** Lets other code use the terminal until the result is called. If `interactive`, our lines are held back too. */
  hold(interactive: boolean): Undo {
    return this.#display?.hold?.(interactive) ?? ((): void => {});
  }

  /** Writes a line as it is, with the running rows off the screen so that the next frame does not erase it. */
  writePastDisplay(sink: Sink, line: string): void {
    const release = this.hold(false);
    sink.write(`${line}\n`);
    release();
  }

  #tell(listener: RowListener, row: Row, change: Change, wasShown: boolean, shown: boolean): void {
    try {
      if (shown && wasShown) listener.update(row, change);
      else if (shown) listener.add(row);
      else if (wasShown) listener.remove(row);
    } catch (error) {
      reportFault(error, this.#redact);
      // Without a display, it is the feed that writes to the stream, as JSON.
      const writesLines = listener === (this.#display ?? this.#feed);
      if (writesLines && shown && (!wasShown || change === 'outcome')) guarded(() => this.#writeBare(row));
    }
  }

  #track(row: Row): void {
    if (row.running) this.running.add(row);
    else this.running.delete(row);
    if (this.#display) return;
    // Each silent logger has an output of its own, which the shared secrets must not keep from being collected.
    if (this.running.size > 0) this.secrets.watchers.add(this.#redactAgain);
    else this.secrets.watchers.delete(this.#redactAgain);
  }

  readonly #redact: Redact = (text) => this.secrets.redact(text);

  readonly #redactAgain = (): void => {
    for (const row of this.running) {
      redactRow(row, this.#redact);
      // A line may yet be labelled with the name of a task that has ended around it.
      for (let task = row.owner; task && !task.running; task = task.owner) redactRow(task, this.#redact);
    }
    guarded(() => {
      this.#display?.redact(this.#redact);
      this.#feed?.redact(this.#redact);
    });
  };

  /** Writes only the message of a row that the display has failed to show, so that the line is not lost. */
  #writeBare({ message, style: { service } }: Row): void {
    if (this.#bareLines) this.writePastDisplay(this.#bareLines, service ? defuse(message, service) : message);
  }
}
