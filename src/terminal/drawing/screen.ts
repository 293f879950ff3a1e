import type { RowView } from '../../model/row-view';
import { BackgroundPainter } from '../background/background-painter';
import type { SharedTerminal } from '../shared-terminal';
import { StopDetector } from '../sharing/job-control';
import { isGnuScreen, reflows } from '../streams/capabilities';
import { type Size, sameSize, sizeOf } from '../streams/device';
import { type NodeStream, stdioDescriptor } from '../streams/stream';
import type { BlockLine } from './block';
import { type Area, Layout } from './layout';
import { Modes } from './modes';
import { Painter } from './painter';

/** How often even unchanged lines are rewritten, to repair rows that a typed Enter has shifted. */
const REWRITE_MS = 2000;

/**
 * How much to draw. `all` is everything. `log` leaves out the dock. `final` leaves nothing on the screen that could
 * change, so that other code can use the terminal.
 */
export type Extent = 'all' | 'log' | 'final';

/** Whether a drawing formats the running rows again, which moves their spinners, or shows them as they last were. */
export type Motion = 'animated' | 'still';

/**
 * What the live display has on the terminal. It joins the layout, the painter and the modes, and corrects them when the
 * terminal is resized or the job is stopped.
 */
export class Screen {
  readonly layout = new Layout();
  readonly modes = new Modes((codes) => this.#terminal.writer.writeNow(codes));
  /** These options hold from the first running row that has them until `resetOptions`. */
  readonly options = { keepSpinning: false, discardInput: false };
  /** Whether something has changed, or was left out, since the last drawing. */
  stale = false;
  /** Detects Ctrl-Z. Only set for the process's own terminal, where a shell can stop the job. */
  readonly stops: StopDetector | undefined;
  readonly #painter = new Painter<BlockLine>(isGnuScreen());
  readonly #stream: NodeStream;
  readonly #terminal: SharedTerminal;
  readonly #reflows = reflows();
  #size: Size;
  #sizedAt = -Infinity;
  #rewrittenAt = 0;
  #background: BackgroundPainter | undefined;
  #backgroundTried = false;

  constructor(stream: NodeStream, terminal: SharedTerminal) {
    this.#terminal = terminal;
    this.#stream = stream;
    this.#size = sizeOf(stream);
    this.stops = stdioDescriptor(stream) && new StopDetector();
  }

  /** The terminal's size at the last drawing. */
  get size(): Size {
    return this.#size;
  }

  /** Whether the screen has no line that we could still rewrite. */
  get isClear(): boolean {
    return this.#painter.drawn.length === 0;
  }

  /** Whether anything is drawn, or waiting to be, that can still change. */
  get inUse(): boolean {
    return this.layout.active || !this.isClear;
  }

  /** Places a new row, or marks a known one as changed. */
  put(row: RowView, area: Area): void {
    this.modes.track(row);
    this.layout.put(row, area);
    this.options.keepSpinning ||= row.running && row.style.keepSpinning;
    this.options.discardInput ||= row.running && row.style.discardInput;
  }

  /** Takes a row out of the next drawing. */
  remove(row: RowView): void {
    this.modes.forget(row);
    this.layout.remove(row);
  }

  /** Turns off the options of rows that have ended. */
  resetOptions(): void {
    this.options.keepSpinning = this.options.discardInput = false;
  }

  /** Returns whether the job was stopped since the last call. If so the shell has printed, so our rows are forgotten. */
  forgetIfStopped(now: number, ticking: boolean): boolean {
    const stopped = this.stops?.wasStopped(now, ticking) === true;
    if (stopped) this.forget();
    return stopped;
  }

  /** Forgets all that is drawn, because the cursor may be anywhere. */
  forget(): void {
    this.#forgetFirst(this.#painter.drawn.length);
  }

  /** Records that the echo of typed lines has moved the cursor down by this many rows. */
  recordEcho(rows: number): void {
    if (rows > 0 && !this.isClear)
      this.#forgetFirst(this.#painter.extend({ text: '', clipped: true }, rows, this.#size));
  }

  /** Brings the terminal up to date. The last `foreignLines` lines are left for other code to write. */
  draw(extent: Extent, motion: Motion, now: number, foreignLines = 0): void {
    const wasClear = this.isClear;
    const text = this.#paint(extent, motion, now, foreignLines);
    this.stale = extent !== 'all' && (this.layout.docked > 0 || this.layout.hasWaiting);
    const modeCodes = this.modes.update(extent === 'final');
    if (wasClear && text !== '') this.#terminal.append(text, modeCodes, this.#size);
    else this.#terminal.rewrite(text + modeCodes);
  }

  /** Adds whole lines that other code is about to write to the log, and moves the cursor to where they belong. */
  makeRoomFor(lines: string, now: number): void {
    this.layout.addText(lines, 'foreign');
    this.draw('log', 'still', now, lines.split('\n').length);
  }

  /** Lets a worker thread animate what is drawn, in case this thread is too busy to draw the next frame. */
  keepSpinning(now: number): void {
    const descriptor = stdioDescriptor(this.#stream);
    if (descriptor && !this.#backgroundTried) this.#background = BackgroundPainter.start(descriptor);
    this.#backgroundTried = true;
    this.#background?.offer(this.#painter.drawn, this.#size, now);
  }

  /** Returns the text that turns what is drawn into the layout's next frame. */
  #paint(extent: Extent, motion: Motion, now: number, foreignLines: number): string {
    const painter = this.#painter;
    const animate = motion === 'animated';
    const rewriteDue = this.isClear || (animate && now - this.#rewrittenAt > REWRITE_MS);
    if (rewriteDue) this.#rewrittenAt = now;
    if (this.#background?.halt() || rewriteDue) painter.rewriteAll();

    // Reading a real terminal's size is a system call, so do it at most once a millisecond.
    const size = this.stops && now - this.#sizedAt < 1 ? this.#size : sizeOf(this.#stream);
    if (size !== this.#size) this.#sizedAt = now;
    const resized = !sameSize(size, this.#size);
    if (resized) this.#forgetFirst(painter.resize(this.#size, size, this.#reflows));
    this.#size = size;
    if (resized || animate) this.layout.animate(size, now);

    const frame = this.layout.compose(size, extent === 'final' ? 0 : size.rows - 1, extent === 'all', now);
    return painter.paint(frame, size, foreignLines);
  }

  /** Forgets the first `count` lines. If they end inside a finished block, the rest of that block goes too. */
  #forgetFirst(count: number): void {
    const lines = this.#painter.drawn.map(({ line }) => line);
    const lost = new Set(lines.slice(0, count).map(({ block }) => block));
    this.#painter.forget(Math.max(count, 1 + lines.findLastIndex(({ block, final }) => final && lost.has(block))));
    this.layout.dropUnreachable(lost);
  }
}
