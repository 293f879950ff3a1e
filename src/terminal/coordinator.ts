import { formatLine, labelOf } from '../format/line';
import type { Queue } from '../model/queue';
import { type Change, isChangeable, isCounting, type Redact } from '../model/row';
import { type Held, isDelayed, type RowView } from '../model/row-view';
import { FRAME_MS } from '../model/style';
import { PlainDisplay } from '../plain/plain';
import { PlainMirror } from '../plain/plain-mirror';
import { onExit } from '../runtime/exit';
import { guarded } from '../runtime/faults';
import { every, now, type Undo } from '../runtime/timers';
import { Toggle } from '../runtime/toggle';
import { rowsAroundCaller } from '../work/context';
import { currentBatch } from './batch';
import type { Area } from './drawing/layout';
import { Pace } from './drawing/pace';
import { type Extent, type Motion, Screen } from './drawing/screen';
import type { Overlay } from './overlay';
import { type Borrower, SharedTerminal } from './shared-terminal';
import type { ForeignText } from './sharing/foreign-text';
import { intercept, type TerminalWatcher } from './sharing/interception';
import { TypedInput } from './sharing/typed-input';
import type { NodeStream } from './streams/stream';

/** With more rows than this in the layout, an update is drawn at once, so that memory use is bounded. */
const MAX_UNDRAWN_ROWS = 1000;

/**
 * How soon a change has to reach the screen.
 * - `frame`: now, and all running rows are formatted again, so that a new bar lines up with the others.
 * - `now`: before the call returns.
 * - `line`: the same for a final line, but in a flood of lines the rows below it wait for the next frame.
 * - `soon`: now if the rate limit allows it, and otherwise with the next frame.
 * - `nextFrame`: with the next frame, which is drawn now if it is due.
 */
type Urgency = 'frame' | 'now' | 'line' | 'soon' | 'nextFrame';

/**
 * The live display. It serves all loggers on one terminal, and decides when to draw: a change goes into the `Screen`,
 * `#request` decides how soon to show it, and `#draw` shows it. `SharedTerminal` knows who else has the terminal.
 */
export class SpinnerCoordinator implements TerminalWatcher {
  readonly stream: NodeStream;
  readonly #terminal: SharedTerminal;
  readonly #screen: Screen;
  readonly #pace = new Pace();
  readonly #batch = currentBatch();
  /** Takes over while there is a neighbour. It only appends, so it cannot erase the neighbour's lines. */
  readonly #fallback: PlainDisplay;
  /** Reports on the running rows while a child has the terminal, which a silent child would leave blank. */
  readonly #mirror = new PlainMirror((row, text, isFirst) => this.#printMirrored(row, text, isFirst));
  /** What is attached to the process, each for only as long as it is needed. See `#updateHooks`. */
  readonly #hooks = {
    ticker: new Toggle(() => every(FRAME_MS, () => this.tick())),
    listeners: new Toggle(() => this.#listen()),
    interception: new Toggle(() => intercept(this.#terminal.writer, this.#terminal.neighbours.pipe, this)),
  };
  #typed: TypedInput | undefined;

  /** Writes to `stream`. `streams` are all that lead to the same terminal. */
  constructor(stream: NodeStream, streams: readonly NodeStream[]) {
    this.stream = stream;
    this.#terminal = new SharedTerminal(stream, streams);
    this.#screen = new Screen(stream, this.#terminal);
    this.#fallback = new PlainDisplay(this.#terminal.writer);
  }

  // What loggers and the dashboard call.

  /** Whether a row that starts now would go to the fallback, and so could not be redrawn. */
  get appendsOnly(): boolean {
    return !this.#fallback.idle || this.#terminal.neighbours.present(now());
  }

  /** Shows a new row before it returns. */
  add(row: RowView): void {
    const terminal = this.#terminal;
    if (terminal.hasNeighbour && row.running) this.#poll();
    if (terminal.isLentTo('child')) this.#mirror.beforeLine();
    if (terminal.hasNeighbour) this.#fallback.add(row);
    else if (this.#skipsLayout(row)) terminal.writer.write(finalText(row));
    else this.#addToLayout(row);
  }

  /** Shows an outcome before it returns, and any other change by the next frame. */
  update(row: RowView, change: Change): void {
    const terminal = this.#terminal;
    if (!row.running) this.#mirror.remove(row);
    if (terminal.isLentTo('child') && change === 'outcome') this.#mirror.beforeLine();
    if (terminal.hasNeighbour) this.#fallback.update(row, change);
    else if (this.#skipsLayout(row)) this.#endPastLayout(row);
    else this.#updateInLayout(row, change);
  }

  /** Takes a row off the screen before it returns. */
  remove(row: RowView): void {
    this.#mirror.remove(row);
    if (this.#terminal.hasNeighbour) this.#fallback.remove(row);
    this.#screen.remove(row);
    this.#request('line');
  }

  /** Hides a new secret in all that may be drawn again, and redraws. */
  redact(redact: Redact): void {
    this.#fallback.redact(redact);
    this.#mirror.redact(redact);
    this.#screen.layout.redact(redact);
    if (this.#screen.layout.active) this.#request('line');
  }

  /** Shows the items that wait in a list: at once if the list is new, and otherwise at the next drawing. */
  wait(queue: Queue): void {
    if (this.#screen.layout.wait(queue)) this.#request('now');
    else this.#leaveToTicker();
  }

  /** Keeps what is `held` off the screen until the result is called. */
  hold(held: Held = 'rows'): Undo {
    const release = this.#lendTo('suspended');
    const endPrompt = held === 'rowsAndLines' ? this.#terminal.writer.openPrompt() : undefined;
    return () => {
      endPrompt?.();
      release();
    };
  }

  /** Gives the terminal and the ticker to `overlay`, or with `undefined` takes them back. */
  setOverlay(overlay: Overlay | undefined): void {
    this.#terminal.overlay = overlay;
    this.#draw('all', 'animated');
  }

  /** Draws a frame, unless the stream is stalled or a writer that we cannot see has the terminal. */
  tick(): void {
    const terminal = this.#terminal;
    if (terminal.writer.stalled || terminal.rules.line === 'freshLine') return;
    // The poll may find a neighbour, and dismiss the overlay.
    if (terminal.overlay) this.#poll();
    if (terminal.overlay) terminal.overlay.tick(now());
    else this.#draw('all', 'animated');
  }

  /** Writes to the terminal at once, whoever has it. */
  write(text: string): void {
    this.#terminal.writer.writeNow(text);
  }

  // What `intercept` calls when other code uses the terminal.

  /** Whole lines join the log. Anything else may leave the cursor anywhere, so the running rows are taken down. */
  beforeWrite({ lines }: ForeignText): void {
    this.#poll();
    const ours = this.#terminal.occupant === 'us';
    if (ours && lines !== undefined) this.#screen.makeRoomFor(lines, now());
    else if (ours || !this.#screen.isClear) this.#screen.draw('final', 'still', now());
  }

  divert(chunk: string | Buffer): boolean {
    return this.#terminal.overlay?.divert(chunk, 'foreign') === true;
  }

  /** After a cursor code more is likely to follow, so the rows come back at once only after a whole line. */
  afterWrite({ endsMidLine }: ForeignText): void {
    if (endsMidLine === false && this.#terminal.occupant === 'us') this.#request('line');
    else this.#updateHooks();
  }

  beforeBlocking(): void {
    if (this.#screen.stale && !this.#terminal.writer.midLine) this.#draw('all', 'animated');
  }

  beforePipeUse(): void {
    if (this.#terminal.hasNeighbour || !this.#terminal.neighbours.present(now())) return;
    this.#screen.forgetIfStopped(now(), this.#hooks.ticker.on);
    this.#yieldToNeighbour();
  }

  beforeChildWrites(): Undo {
    return this.#lendTo('child');
  }

  beforeChildReads(): Undo | undefined {
    return this.#typed?.leaveToChild();
  }

  // Where a row goes.

  /** Whether `row` is final and nothing of ours is on the screen, so that its text can simply be appended. */
  #skipsLayout(row: RowView): boolean {
    const { isClear, layout } = this.#screen;
    if (isChangeable(row) || !isClear || this.#terminal.rules.line !== 'direct' || this.#batch.depth > 0)
      return false;
    // With rows running, the screen is clear only in a flood of lines or behind a prompt.
    return !layout.active || (this.#isFlooded(now()) && layout.passThrough(row));
  }

  /** Appends an outcome. If no row is left after it, a last drawing resets the modes and removes the hooks. */
  #endPastLayout(row: RowView): void {
    const screen = this.#screen;
    const wasActive = screen.layout.active;
    screen.remove(row);
    this.#terminal.writer.write(finalText(row));
    if (wasActive && !screen.layout.active) this.#draw('all', 'still');
  }

  #addToLayout(row: RowView): void {
    const { layout, size } = this.#screen;
    const time = now();
    // A list's items may start and end by the thousand between two frames, so they are not drawn one by one.
    const shortLived = layout.hasWaiting && this.#isFlooded(time);
    // An ora spinner goes to the dock too, because it stays below what is printed meanwhile.
    this.#put(row, shortLived || row.bare || this.#terminal.occupant === 'child' ? 'dock' : 'flow');
    if (!row.running) this.#request('line');
    else if (shortLived || (layout.length === 0 && isDelayed(row, time))) this.#request('nextFrame');
    // A row that the dock has no room for only changes the "and 25 more" line, which can wait.
    else if (layout.docked > size.rows || this.#terminal.writer.stalled) this.#request('soon');
    else this.#request(row.meter && isCounting(row, row.meter) ? 'frame' : 'now');
    if (row.running && this.#terminal.occupant === 'child') this.#mirror.add(row);
  }

  #updateInLayout(row: RowView, change: Change): void {
    this.#put(row, 'flow');
    if (change === 'outcome') this.#request('line');
    else this.#request(change === 'progress' && row.kind !== 'handle' ? 'nextFrame' : 'soon');
    if (row.running && this.#terminal.occupant === 'child') this.#mirror.update(row, change);
  }

  #put(row: RowView, area: Area): void {
    this.#screen.put(row, area);
    const { interception } = this.#hooks;
    // Another version that has rows here would see our tap, take us for its neighbour, and stop drawing too.
    if (row.style.intercept && isChangeable(row) && !interception.on && !this.#terminal.neighbours.otherVersion) {
      interception.set(true);
    }
  }

  // When to draw.

  /** Draws a change as soon as `urgency` demands, or at the end of the batch that is under way. */
  #request(urgency: Urgency): void {
    const pace = this.#pace;
    const time = now();
    const { stalled } = this.#terminal.writer;
    const motion = pace.frameDue(time) ? 'animated' : 'still';
    const canWait = urgency === 'soon' || urgency === 'nextFrame';
    if (urgency === 'line') pace.countLine();

    if (this.#batch.depth > 0) this.#batch.repaints.add(canWait ? this.#afterBatch.soon : this.#afterBatch.now);
    else if (urgency === 'line') this.#draw(stalled || this.#isFlooded(time) ? 'log' : 'all', motion);
    else if (!canWait) this.#draw('all', urgency === 'frame' ? 'animated' : 'still');
    else if (this.#mayDrawUpdate(urgency, time)) this.#draw('all', motion);
    else if (this.#screen.layout.length > MAX_UNDRAWN_ROWS) this.#draw('log', 'still');
    else this.#leaveToTicker();
  }

  /** A batch keeps its repaints in a set, so each of these runs once however often it is requested. */
  readonly #afterBatch = { now: () => this.#request('now'), soon: () => this.#request('soon') };

  #mayDrawUpdate(urgency: Urgency, time: number): boolean {
    if (this.#terminal.occupant !== 'us' || this.#terminal.writer.stalled) return false;
    return this.#pace.frameDue(time) || (urgency === 'soon' && this.#pace.allowUpdate(time));
  }

  /** With `keepSpinning` there is never a flood: the background painter can only move rows that are on the screen. */
  #isFlooded(time: number): boolean {
    return !this.#screen.options.keepSpinning && this.#pace.flooded(time, this.#screen.layout.hasWaiting);
  }

  #leaveToTicker(): void {
    this.#screen.stale = true;
    this.#updateHooks();
  }

  /** Draws now. While somebody else has the terminal, only final lines are drawn, whatever `extent` says. */
  #draw(extent: Extent, motion: Motion): void {
    if (!this.#terminal.hasNeighbour) this.#poll();
    const time = now();
    if (motion === 'animated') this.#pace.countFrame(time);
    this.#screen.draw(this.#terminal.occupant === 'us' ? extent : 'final', motion, time);
    this.#updateHooks();
  }

  // Giving the terminal to others.

  /** Gives the terminal to a writer that we cannot see, until the result is called. */
  #lendTo(borrower: Borrower): Undo {
    guarded(() => this.#poll());
    const takeBack = this.#terminal.lendTo(borrower);
    guarded(() => {
      this.#terminal.overlay?.hide();
      this.#draw('final', 'still');
      this.#mirrorRows();
      // The heading of the calling task shows whose output follows.
      const around = rowsAroundCaller().map(({ order }) => order);
      for (const row of this.#screen.layout.dockedRows())
        if (around.includes(row.order)) this.#screen.layout.addHeadingFor(row);
      this.#draw('final', 'still');
    });
    return () => {
      takeBack();
      guarded(() => {
        this.#draw('all', 'animated');
        this.#mirrorRows();
      });
    };
  }

  #mirrorRows(): void {
    if (this.#terminal.occupant !== 'child') return;
    for (const row of this.#screen.layout.dockedRows()) this.#mirror.add(row);
  }

  #printMirrored(row: RowView, text: string, isFirst: boolean): boolean {
    if (this.#terminal.occupant !== 'child') return false;
    // A row's first line is its heading, which the layout prints at most once.
    if (isFirst) this.#screen.layout.addHeadingFor(row);
    else this.#screen.layout.addText(text, 'ours');
    this.#request('now');
    return true;
  }

  /** Moves the running rows to the fallback. */
  #yieldToNeighbour(): void {
    this.#terminal.hasNeighbour = true;
    this.#terminal.overlay?.dismiss();
    this.#screen.draw('final', 'still', now());
    for (const row of this.#screen.layout.dockedRows()) {
      this.#screen.remove(row);
      this.#fallback.add(row);
    }
    this.#draw('final', 'still');
  }

  /** Checks for what no event tells us: a prompt's end, a stop by Ctrl-Z, a neighbour, typed lines. */
  #poll(): void {
    const terminal = this.#terminal;
    terminal.writer.poll();
    const time = now();
    const wasStopped = this.#screen.forgetIfStopped(time, this.#hooks.ticker.on);
    if (!terminal.neighbours.present(time, wasStopped)) {
      // The neighbour has gone, but rows that started in the fallback have to end there first.
      if (this.#fallback.idle) terminal.hasNeighbour = false;
    } else if (!terminal.hasNeighbour) {
      // Another version writes through our tap, so the cursor is still where we left it.
      if (terminal.neighbours.otherProcess(time)) this.#screen.forget();
      this.#yieldToNeighbour();
    }
    this.#discardTyped(time);
  }

  #discardTyped(time: number): void {
    const { options, layout } = this.#screen;
    const wanted = options.discardInput && (layout.animating || this.#typed?.reading);
    const terminal = this.#terminal;
    // A background job that reads the terminal is stopped by SIGTTIN.
    if (wanted && terminal.occupant === 'us' && terminal.neighbours.foreground?.inBackground(time) === false) {
      this.#typed ??= new TypedInput();
      this.#screen.recordEcho(this.#typed.discard());
    } else this.#typed?.stop();
  }

  // The ticker, the listeners and the patches.

  /** Keeps each of them for only as long as it is needed. */
  #updateHooks(): void {
    const screen = this.#screen;
    const { ticker, listeners, interception } = this.#hooks;
    const { ticks } = this.#terminal.rules;
    if (ticks !== 'rows') this.#typed?.stop();
    else if (!screen.layout.animating) this.#typed?.discardRestAndStop();
    else if (screen.options.keepSpinning) screen.keepSpinning(now());

    const inUse = screen.inUse || this.#terminal.overlay !== undefined;
    if (!inUse) screen.resetOptions();
    // When spinners follow each other by the hundred, the hooks stay between them, and the next tick removes them.
    // Setting them up for each makes 10,000 spinners in turn take half as long again.
    if (!inUse && ticks === 'rows' && ticker.on && this.#isFlooded(now())) return;

    ticker.set(ticks === 'rows' ? screen.layout.animating || screen.stale : ticks === 'overlay');
    listeners.set(inUse);
    if (!inUse) interception.set(false);
  }

  #listen(): Undo[] {
    const onResize = (): void => guarded(() => this.tick());
    this.stream.on?.('resize', onResize);
    const undos = [
      () => this.stream.off?.('resize', onResize),
      onExit(() => this.#screen.stale && this.#draw('all', 'animated')),
    ];
    return undos.concat(this.#screen.stops?.listen() ?? []);
  }
}

function finalText(row: RowView): string {
  return `${formatLine(row, labelOf(row))}\n`;
}
