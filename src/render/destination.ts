import { type RunningRow, treeOf } from '../model/event';
import type { Level } from '../model/level';
import type { WaitingList } from '../model/queue';
import { type Change, type Redact, type Row, redactRow, vanishes } from '../model/row';
import { type Held, isDelayed, type RowListener, type RowView } from '../model/row-view';
import { defuse } from '../plain/ci/services';
import { guarded, reportFault } from '../runtime/faults';
import { entryOf, shared } from '../runtime/shared';
import { now, type Undo } from '../runtime/timers';
import { Sink } from '../terminal/streams/sink';
import type { OutputStream } from '../terminal/streams/stream';
import { CommandOutput, type CommandWishes } from './commands/command-output';
import type { Display } from './display';
import { EventFeed, type Listener } from './feed';
import { type Look, lookOfTee } from './look';
import { isVisible, RowViews } from './views';

/**
 * Why a row is published: a `Change`, or one of these.
 * - `line`: it is a plain line, which is published only once.
 * - `exit`: the process exits while it runs. It stays as visible as it was, although its level rises.
 */
export type Occasion = Change | 'line' | 'exit';

/** How a destination works, besides its display. */
export interface DestinationOptions {
  /** Takes the bare message of a row if the display or the JSON renderer throws. */
  readonly stream?: OutputStream;
  /** Whether its events are stored, rather than shown live by a parent process. */
  readonly eventsAreStored?: boolean;
  /** `false` for `recordLog`, whose lines must not depend on a clock, a timer or the machine, as an error's stack does. */
  readonly timed?: boolean;
  /** Makes it a tee: a further destination, with a level of its own. Nothing that it does may change the screen. */
  readonly tee?: { readonly level: Level; readonly writer: { readonly path?: string | undefined } };
}

/** One place where rows are shown. It keeps its own view of each row, and passes that to its display and its listeners. */
export class Destination {
  /** See `DestinationOptions.timed`. */
  readonly timed: boolean;
  readonly #tee: DestinationOptions['tee'];
  readonly #eventsAreStored: boolean;
  readonly #display: Display | undefined;
  readonly #fallbackSink: Sink | undefined;
  readonly #views: RowViews;
  readonly #commands = new WeakMap<Row, CommandOutput>();
  /** A tee's own look for each logger's. */
  readonly #looks = new WeakMap<Look, Look>();
  #feed: EventFeed | undefined;

  constructor(
    display: Display | undefined,
    { stream, eventsAreStored = false, timed = true, tee }: DestinationOptions = {},
  ) {
    this.timed = timed;
    this.#tee = tee;
    this.#eventsAreStored = eventsAreStored;
    this.#display = display;
    this.#fallbackSink = stream && new Sink(stream);
    // Screens share their ids, because the rows of several can meet on one terminal, which orders them by id.
    const ids = shared(tee ? 'tee ids' : 'ids', () => ({ last: 0 }));
    // A log file must be whole after a crash, so no group may hold its lines back.
    this.#views = new RowViews(ids, { timed, groups: !(tee && display) });
  }

  /** Its own level, if it is a tee. */
  get teeLevel(): Level | undefined {
    return this.#tee?.level;
  }

  /** The path of its file, if it is a tee to a file that nothing is missing from. */
  get filePath(): string | undefined {
    return this.#tee?.writer.path;
  }

  /** Whether it has a display. */
  get hasDisplay(): boolean {
    return this.#display !== undefined;
  }

  /** Whether it has a display or a listener. If not, lines need not be built for it. */
  get hasAudience(): boolean {
    return this.#display !== undefined || this.#feed?.hasListeners === true;
  }

  /**
   * Whether a slow command with this row logs its lines as they come, because they cannot scroll under the row. In a
   * group that would gain nothing, since they are held until its end.
   */
  streamsSlowOutput(row: Row): boolean {
    return (this.#display?.appendsOnly ?? this.#eventsAreStored) && !this.#views.get(row)?.grouped;
  }

  /** Shows a new or changed row, if it passes the level. */
  publish(row: Row, occasion: Occasion, given: Look): void {
    const look = this.#lookFor(given);
    const view = occasion === 'line' ? this.#views.ofLine(row, look) : this.#views.update(row, look);
    if (row.kind === 'task') this.#commands.get(row)?.addTo(view);
    const change = occasion === 'line' || occasion === 'exit' ? 'outcome' : occasion;
    const wasShown = view.shown;
    if (occasion !== 'exit') view.shown = isVisible(view, look);
    if (view.shown && view.parent?.showAt !== undefined) this.#endDelayAround(view, look);
    // A task that fails after its row has ended, or an idle handle, has missed the secrets that came meanwhile.
    if (view.within !== '') view.within = look.clean.secrets.redact(view.within);
    if (this.#display) this.#tell(this.#display, view, change, wasShown, view.shown && !vanishes(view), look);
    if (this.#feed?.hasListeners) this.#tell(this.#feed, view, change, wasShown, view.shown, look);
  }

  /** Copies a row's facts without showing them. The next frame will. */
  refresh(row: Row, look: Look): void {
    if (!this.#views.get(row)) return;
    const view = this.#views.update(row, this.#lookFor(look));
    this.#commands.get(row)?.addTo(view);
  }

  /** Tells the display that a task list has waiting items, or has fewer now. */
  wait(list: WaitingList, look: Look): void {
    const queue = this.#display?.wait && this.#views.queueOf(list, this.#lookFor(look));
    if (queue) guarded(() => this.#display?.wait?.(queue));
  }

  /** Where this destination puts the lines of the command that has this row. */
  commandOutput(row: Row, wishes: CommandWishes, look: () => Look): CommandOutput {
    return entryOf(this.#commands, row, () => {
      // A tee at debug level gets every line as it comes, whatever the command has asked for.
      const own = this.teeLevel === 'debug' ? { ...wishes, output: 'stream' as const } : wishes;
      return new CommandOutput(this, row, own, () => this.#lookFor(look()));
    });
  }

  /** The view of a row, if it has been published here. */
  viewOf(row: Row): RowView | undefined {
    return this.#views.get(row);
  }

  /** Adds a listener until the result is called. It also gets the progress of the bars among the `running` rows. */
  listen(listener: Listener, running: Iterable<Row> = []): Undo {
    this.#feed ??= new EventFeed(this.timed);
    return this.#feed.subscribe(listener, this.#shownOf(running));
  }

  /** The `running` rows that are shown here, as a tree of plain data. */
  snapshot(running: Iterable<Row>): RunningRow[] {
    return treeOf(this.#shownOf(running), now());
  }

  /** Hides a new secret in its views of `rows`, and in all that its display and its listeners have held back. */
  redact(rows: Iterable<Row>, redact: Redact): void {
    for (const row of rows) {
      const view = this.#views.get(row);
      if (view) redactRow(view, redact);
    }
    guarded(() => {
      this.#display?.redact(redact);
      this.#feed?.redact(redact);
    });
  }

  /** Lets go of the rows that still run, so that no timer of this destination outlives its use. */
  forget(running: Iterable<Row>): void {
    for (const row of running) {
      const view = this.#views.get(row);
      this.#commands.get(row)?.stopTimers();
      if (!view?.shown) continue;
      view.shown = false;
      guarded(() => this.#display?.remove(view));
    }
  }

  /** Lets other code use the terminal until the result is called. */
  hold(held: Held): Undo {
    return this.#display?.hold?.(held) ?? ((): void => {});
  }

  /** Writes a line as it is, with the running rows off the screen so that the next frame does not erase it. */
  writePastDisplay(sink: Sink, line: string): void {
    const release = this.hold('rows');
    sink.write(`${line}\n`);
    release();
  }

  #lookFor(look: Look): Look {
    const tee = this.#tee;
    return tee && !look.isTee ? entryOf(this.#looks, look, () => lookOfTee(look, tee.level)) : look;
  }

  #tell(listener: RowListener, view: RowView, change: Change, wasShown: boolean, shown: boolean, look: Look): void {
    try {
      if (shown && wasShown) listener.update(view, change);
      else if (shown) listener.add(view);
      else if (wasShown) listener.remove(view);
    } catch (error) {
      reportFault(error, look.clean);
      // Without a display, it is the feed that writes to the stream, as JSON.
      const writesLines = listener === (this.#display ?? this.#feed);
      if (writesLines && shown && (!wasShown || change === 'outcome')) guarded(() => this.#writeBare(view));
    }
  }

  /** A row must not appear under a task that its delay still hides, so that delay ends now. */
  #endDelayAround(view: RowView, look: Look): void {
    const { parent } = view;
    if (parent?.showAt === undefined || isDelayed(view, now())) return;
    const wasDelayed = isDelayed(parent, now());
    parent.showAt = undefined;
    if (!wasDelayed || !parent.shown) return;
    this.#endDelayAround(parent, look);
    if (this.#display) this.#tell(this.#display, parent, 'text', true, true, look);
    if (this.#feed?.hasListeners) this.#tell(this.#feed, parent, 'text', true, true, look);
  }

  #shownOf(rows: Iterable<Row>): RowView[] {
    return [...rows].flatMap((row) => this.#views.get(row) ?? []).filter((view) => view.shown);
  }

  /** Writes only the message of a row that the display has failed to show, so that the line is not lost. */
  #writeBare({ message, style: { service } }: RowView): void {
    if (this.#fallbackSink) this.writePastDisplay(this.#fallbackSink, service ? defuse(message, service) : message);
  }
}
