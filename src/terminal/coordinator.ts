import { formatLine, labelOf } from '../format/line';
import type { Queue } from '../model/queue';
import { type Change, isChangeable, isCounting, isDelayed, type Redact } from '../model/row';
import type { RowView } from '../model/row-view';
import { FRAME_MS } from '../model/style';
import { PlainDisplay } from '../plain/plain';
import { PlainMirror } from '../plain/plain-mirror';
import { onExit } from '../runtime/exit';
import { guarded } from '../runtime/faults';
import { every, now, type Undo } from '../runtime/timers';
import { Toggle } from '../runtime/toggle';
import { rowsAroundCaller } from '../work/context';
import { currentBatch } from './batch';
import { Modes } from './drawing/modes';
import { Pace } from './drawing/pace';
import { type Extent, Screen } from './drawing/screen';
import type { Overlay } from './overlay';
import { type Owner, RULES } from './owner';
import type { ForeignText } from './sharing/foreign-text';
import { intercept, type TerminalWatcher } from './sharing/interception';
import { Neighbours } from './sharing/neighbours';
import { TerminalWriter } from './sharing/terminal-writer';
import { TypedInput } from './sharing/typed-input';
import type { NodeStream } from './streams/stream';

/** With more rows than this in the layout, an update is drawn at once, so that memory use is bounded. */
const MAX_UNDRAWN_ROWS = 1000;

/**
 * The live display. It serves all loggers on one terminal, and decides when to draw. See `Owner` for its states, and
 * `Pace` for what a flood is.
 */
export class SpinnerCoordinator implements TerminalWatcher {
  readonly stream: NodeStream;
  readonly #writer: TerminalWriter;
  readonly #screen: Screen;
  readonly #neighbours: Neighbours;
  readonly #fallback: PlainDisplay;
  readonly #mirror: PlainMirror;
  readonly #pace = new Pace();
  readonly #batch = currentBatch();
  readonly #modes = new Modes((text) => this.write(text));
  readonly #ticker = new Toggle(() => every(FRAME_MS, () => this.tick()));
  readonly #listeners = new Toggle(() => this.#listen());
  readonly #interception = new Toggle(() => intercept(this.#writer, this.#neighbours.pipe, this));
  /** How many `suspend()` calls and how many children have the terminal now. */
  readonly #takenBy = { suspended: 0, child: 0 };
  /** Whether the rows have been moved to the fallback because of a neighbour. */
  #hasNeighbour = false;
  #overlay: Overlay | undefined;
  #typed: TypedInput | undefined;
  /** Whether a row has changed since it was last drawn. */
  #stale = false;
  /** These two options hold from the first running row that has them until the display is idle. */
  #keepSpinning = false;
  #discardInput = false;

  /** Writes to `stream`. `streams` are all that lead to the same terminal. */
  constructor(stream: NodeStream, streams: readonly NodeStream[]) {
    this.stream = stream;
    this.#writer = new TerminalWriter(stream, streams);
    this.#screen = new Screen(stream);
    this.#neighbours = new Neighbours(stream);
    this.#fallback = new PlainDisplay(this.#writer);
    this.#mirror = new PlainMirror((row, text, isFirst) => this.#printMirrored(row, text, isFirst));
  }

  /** Who has the terminal. */
  get #owner(): Owner {
    if (this.#hasNeighbour) return 'neighbour';
    if (this.#takenBy.suspended > 0) return 'suspended';
    if (this.#takenBy.child > 0) return 'child';
    if (this.#overlay) return 'overlay';
    if (this.#writer.midLine) return 'unfinishedLine';
    return this.#writer.isPromptOpen() ? 'prompt' : 'us';
  }

  /** Whether a row that starts now would go to the fallback, and so could not be redrawn. */
  get appendsOnly(): boolean {
    return !this.#fallback.idle || this.#neighbours.present(now());
  }

  /** Shows a new row before it returns. */
  add(row: RowView): void {
    if (this.#hasNeighbour && row.running) this.#poll();
    if (this.#takenBy.child > 0) this.#mirror.beforeLine();
    if (this.#hasNeighbour) this.#fallback.add(row);
    else if (!this.#writeDirectly(row)) this.#addToLayout(row);
  }

  /** Shows an outcome before it returns, and any other change by the next frame. */
  update(row: RowView, change: Change): void {
    if (!row.running) this.#mirror.remove(row);
    if (this.#takenBy.child > 0 && change === 'outcome') this.#mirror.beforeLine();
    if (this.#hasNeighbour) this.#fallback.update(row, change);
    else if (!this.#writeDirectly(row)) {
      this.#put(row);
      if (change === 'outcome') this.#drawLine();
      else this.#drawUpdate(change !== 'progress' || row.kind === 'handle');
      if (row.running && this.#owner === 'child') this.#mirror.update(row, change);
    }
  }

  /** Takes a row off the screen before it returns. */
  remove(row: RowView): void {
    this.#mirror.remove(row);
    if (this.#hasNeighbour) this.#fallback.remove(row);
    this.#modes.track(row, false);
    this.#screen.layout.remove(row);
    this.#drawLine();
  }

  /** Hides a new secret in all that may be drawn again, and redraws. */
  redact(redact: Redact): void {
    this.#fallback.redact(redact);
    this.#mirror.redact(redact);
    this.#screen.layout.redact(redact);
    if (this.#screen.layout.active) this.#drawLine();
  }

  /** Shows the items that wait in a list: at once if the list is new, and otherwise at the next drawing. */
  wait(queue: Queue): void {
    if (this.#screen.layout.wait(queue)) this.#draw('all', false);
    else this.#drawLater();
  }

  /** Takes the running rows off the screen until the result is called. If `interactive`, our lines are held back too. */
  hold(interactive = false): Undo {
    const release = this.#yieldTo('suspended');
    const endPrompt = interactive ? this.#writer.openPrompt() : undefined;
    return () => {
      endPrompt?.();
      release();
    };
  }

  /** Gives the terminal and the ticker to `overlay`, or with `undefined` takes them back. */
  setOverlay(overlay: Overlay | undefined): void {
    this.#overlay = overlay;
    this.#drawNow('all', true);
  }

  /** Draws a frame, unless the stream is stalled or a writer that we cannot see has the terminal. */
  tick(): void {
    if (this.#writer.stalled || RULES[this.#owner].line === 'freshLine') return;
    if (this.#overlay) this.#poll();
    if (this.#overlay) this.#overlay.tick(now());
    else this.#drawNow('all', true);
  }

  /** Writes to the terminal at once, whoever has it. */
  write(text: string): void {
    this.#writer.writeNow(text);
  }

  /** Whole lines join the log. Anything else may leave the cursor anywhere, so the running rows are taken down. */
  beforeWrite({ lines }: ForeignText): void {
    this.#poll();
    const ours = this.#owner === 'us';
    if (ours && lines !== undefined) {
      this.#screen.layout.addText(lines, true);
      this.#paint('log', false, lines.split('\n').length);
    } else if (ours || !this.#screen.isClear) this.#paint('final', false);
  }

  divert(chunk: string | Buffer): boolean {
    return this.#overlay?.divert(chunk, true) === true;
  }

  /** After a cursor code more is likely to follow, so the rows come back at once only after a whole line. */
  afterWrite({ endsMidLine }: ForeignText): void {
    if (endsMidLine === false && this.#owner === 'us') this.#drawLine();
    else this.#updateHooks();
  }

  beforeBlocking(): void {
    if (this.#stale && !this.#writer.midLine) this.#drawNow('all', true);
  }

  beforePipeUse(): void {
    if (this.#hasNeighbour || !this.#neighbours.present(now())) return;
    this.#screen.forgetIfStopped(now(), this.#ticker.on);
    this.#yieldToNeighbour();
  }

  beforeChildWrites(): Undo {
    return this.#yieldTo('child');
  }

  beforeChildReads(): Undo | undefined {
    return this.#typed?.leaveToChild();
  }

  /** Gives the terminal to a writer that we cannot see, until the result is called. */
  #yieldTo(owner: 'suspended' | 'child'): Undo {
    guarded(() => this.#poll());
    this.#takenBy[owner]++;
    guarded(() => {
      this.#overlay?.hide();
      this.#drawNow('all');
      this.#mirrorRows();
      // The heading of the calling task shows whose output follows.
      for (const task of rowsAroundCaller()) this.#screen.layout.addHeadingFor(task);
      this.#drawNow('all');
    });
    return () => {
      this.#takenBy[owner]--;
      // The Enter that ended a prompt may have passed unseen. Drawing starts on a fresh line in any case.
      if (RULES[this.#owner].line !== 'freshLine') this.#writer.endLine();
      guarded(() => {
        this.#drawNow('all', true);
        this.#mirrorRows();
      });
    };
  }

  /** Prints the running rows as plain lines if a child has the terminal. A silent child would leave it blank. */
  #mirrorRows(): void {
    if (this.#owner === 'child') for (const row of this.#screen.layout.dockedRows()) this.#mirror.add(row);
  }

  #printMirrored(row: RowView, text: string, isFirst: boolean): boolean {
    if (this.#owner !== 'child') return false;
    // A row's first line is its heading, which the layout prints at most once.
    if (isFirst) this.#screen.layout.addHeadingFor(row);
    else this.#screen.layout.addText(text, false);
    this.#draw('all', false);
    return true;
  }

  /** Writes a final line without the layout if nothing of ours is on the screen, and says whether it did. */
  #writeDirectly(row: RowView): boolean {
    const { isClear, layout } = this.#screen;
    if (isChangeable(row) || !isClear || RULES[this.#owner].line !== 'direct' || this.#batch.depth > 0)
      return false;
    // With rows running, the screen is clear only in a flood of lines or behind a prompt.
    const flood = layout.active;
    if (flood && (!this.#flooded(now()) || !layout.passThrough(row))) return false;
    this.#modes.track(row, false);
    this.#writer.write(`${formatLine(row, labelOf(row))}\n`);
    if (flood && !layout.active) this.#drawNow('all');
    return true;
  }

  #addToLayout(row: RowView): void {
    const { layout, size } = this.#screen;
    const time = now();
    // A list's items may start and end by the thousand between two frames, so they are not drawn one by one.
    const shortLived = layout.hasWaiting && this.#flooded(time);
    // An ora spinner goes to the dock too, because it stays below what is printed meanwhile.
    this.#put(row, shortLived || row.bare === true || this.#owner === 'child');
    if (!row.running) this.#drawLine();
    else if (shortLived || (layout.length === 0 && isDelayed(row, time))) this.#drawUpdate(false);
    // A row that the dock has no room for only changes the "and 25 more" line, which can wait.
    else if (layout.docked > size.rows || this.#writer.stalled) this.#drawUpdate(true);
    else this.#draw('all', row.meter !== undefined && isCounting(row, row.meter));
    if (row.running && this.#owner === 'child') this.#mirror.add(row);
  }

  #put(row: RowView, toDock = false): void {
    this.#modes.track(row, row.running);
    this.#screen.layout.put(row, toDock);
    this.#keepSpinning ||= row.running && row.style.keepSpinning;
    this.#discardInput ||= row.running && row.style.discardInput;
    // Another version that has rows here would see our tap, take us for its neighbour, and stop drawing too.
    if (row.style.intercept && isChangeable(row) && !this.#interception.on && !this.#neighbours.otherVersion) {
      this.#interception.set(true);
    }
  }

  /** Checks for what no event tells us: a prompt's end, a stop by Ctrl-Z, a neighbour, typed lines. */
  #poll(): void {
    this.#writer.poll();
    const neighbours = this.#neighbours;
    const time = now();
    const stopped = this.#screen.forgetIfStopped(time, this.#ticker.on);
    if (!neighbours.present(time, stopped)) {
      // The neighbour has gone, but rows that started in the fallback have to end there first.
      if (this.#fallback.idle) this.#hasNeighbour = false;
    } else if (!this.#hasNeighbour) {
      // Another version writes through our tap, so the cursor is still where we left it.
      if (neighbours.otherProcess(time)) this.#screen.forget();
      this.#yieldToNeighbour();
    }
    const moving = this.#screen.layout.animating || this.#typed?.reading;
    const discards = this.#discardInput && moving && this.#owner === 'us';
    // A background job that reads the terminal is stopped by SIGTTIN.
    if (discards && neighbours.foreground?.inBackground(time) === false) {
      this.#typed ??= new TypedInput();
      this.#screen.recordEcho(this.#typed.discard());
    } else this.#typed?.stop(false);
  }

  /** Moves the running rows to the fallback, which only appends. */
  #yieldToNeighbour(): void {
    this.#hasNeighbour = true;
    this.#overlay?.dismiss();
    this.#paint('final', false);
    for (const row of this.#screen.layout.dockedRows()) {
      this.#screen.layout.remove(row);
      this.#modes.track(row, false);
      this.#fallback.add(row);
    }
    this.#drawNow('all');
  }

  /** Draws a new line. In a flood, or on a stalled stream, the dock under it is left out until the next frame. */
  #drawLine(): void {
    const time = now();
    this.#pace.countLine();
    this.#draw(this.#flooded(time) || this.#writer.stalled ? 'log' : 'all', this.#pace.frameDue(time));
  }

  /** With `keepSpinning` there is never a flood: the background painter can only move rows that are on the screen. */
  #flooded(time: number): boolean {
    return !this.#keepSpinning && this.#pace.flooded(time, this.#screen.layout.hasWaiting);
  }

  /** Draws a change if a frame is due, or if it is `urgent` and the rate limit allows it. Otherwise it waits. */
  #drawUpdate(urgent: boolean): void {
    const time = now();
    const due = this.#pace.frameDue(time);
    const free = this.#owner === 'us' && !this.#writer.stalled;
    if (this.#batch.depth > 0) this.#batch.repaints.add(this.#repaintUpdates);
    else if (free && (due || (urgent && this.#pace.allowUpdate(time)))) this.#drawNow('all', due);
    else if (this.#screen.layout.length > MAX_UNDRAWN_ROWS) this.#drawNow('log');
    else this.#drawLater();
  }

  #drawLater(): void {
    this.#stale = true;
    this.#updateHooks();
  }

  /** Draws now, or at the end of the batch that is under way. */
  #draw(extent: Extent, animate: boolean): void {
    if (this.#batch.depth > 0) this.#batch.repaints.add(this.#repaintAll);
    else this.#drawNow(extent, animate);
  }

  readonly #repaintAll = (): void => this.#drawNow('all');
  readonly #repaintUpdates = (): void => this.#drawUpdate(true);

  #drawNow(extent: Extent, animate = false): void {
    if (!this.#hasNeighbour) this.#poll();
    this.#paint(this.#owner === 'us' ? extent : 'final', animate);
    this.#updateHooks();
  }

  /** `foreign` is the number of lines at the end of the layout that other code is about to write itself. */
  #paint(extent: Extent, animate: boolean, foreign?: number): void {
    const time = now();
    const screen = this.#screen;
    const wasClear = screen.isClear;
    if (animate) this.#pace.countFrame(time);
    let text = screen.draw(extent, animate, time, foreign);
    this.#stale = extent !== 'all' && (screen.layout.docked > 0 || screen.layout.hasWaiting);
    // Only new lines can wait for a prompt. Text that erases our rows has to be written before the prompt is.
    const held = text !== '' && wasClear && this.#writer.isPromptOpen();
    if (text !== '' && wasClear) {
      if (this.#writer.midLine && !held) {
        // An unfinished line that is no prompt may never end, so our own lines end it.
        text = `\n${text}`;
        this.#writer.endLine();
      } else if (RULES[this.#owner].line === 'freshLine') text = screen.freshLine() + text;
    }
    const codes = this.#modes.update(extent === 'final');
    if (text + codes === '' || this.#overlay?.divert(text + codes, false)) return;
    if (held) this.#writer.write(text);
    if (!held || codes !== '') this.write(held ? codes : text + codes);
  }

  /** Keeps the ticker, the listeners and the patches for only as long as they are needed. */
  #updateHooks(): void {
    const { frame } = RULES[this.#owner];
    const moving = frame === 'rows' && this.#screen.layout.animating;
    if (!moving) this.#typed?.stop(frame === 'rows');
    else if (this.#keepSpinning) this.#screen.keepSpinning(now());
    const inUse = this.#screen.inUse || this.#overlay !== undefined;
    if (!inUse) this.#keepSpinning = this.#discardInput = false;
    // When spinners follow each other by the hundred, the hooks stay between them, and the next tick removes them.
    // Setting them up for each makes 10,000 spinners in turn take half as long again.
    if (!inUse && frame === 'rows' && this.#ticker.on && this.#flooded(now())) return;

    this.#ticker.set(moving || (frame === 'rows' && this.#stale) || frame === 'overlay');
    this.#listeners.set(inUse);
    if (!inUse) this.#interception.set(false);
  }

  #listen(): Undo[] {
    const onResize = (): void => guarded(() => this.tick());
    this.stream.on?.('resize', onResize);
    const undos = [
      () => this.stream.off?.('resize', onResize),
      onExit(() => this.#stale && this.#drawNow('all', true)),
    ];
    return undos.concat(this.#screen.stops?.listen() ?? []);
  }
}
