import { BackgroundPainter } from '../background/background-painter';
import { StopDetector } from '../sharing/job-control';
import { isGnuScreen, reflows } from '../streams/capabilities';
import { type Size, sameSize, sizeOf } from '../streams/device';
import { type NodeStream, stdioDescriptor } from '../streams/stream';
import type { BlockLine } from './block';
import { freshLine } from './codes';
import { Layout } from './layout';
import { Painter } from './painter';

/** How often even unchanged lines are rewritten, to repair rows that a typed Enter has shifted. */
const REWRITE_MS = 2000;

/**
 * How much to draw. `all` is everything. `log` leaves out the dock. `final` leaves nothing on the screen that could
 * change, so that other code can use the terminal.
 */
export type Extent = 'all' | 'log' | 'final';

/** Joins the layout and the painter, and corrects both when the terminal is resized or the job is stopped. */
export class Screen {
  readonly layout = new Layout();
  /** Detects Ctrl-Z. Only set for the process's own terminal, where a shell can stop the job. */
  readonly stops: StopDetector | undefined;
  readonly #painter = new Painter<BlockLine>(isGnuScreen());
  readonly #stream: NodeStream;
  readonly #reflows = reflows();
  #size: Size;
  #sizedAt = -Infinity;
  #rewrittenAt = 0;
  #background: BackgroundPainter | undefined;
  #backgroundTried = false;

  constructor(stream: NodeStream) {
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

  /**
   * Returns the text that brings the terminal up to date, which the caller must write before anything else. `animate`
   * formats the running rows again. `foreign` is the number of last lines that other code is about to write itself.
   */
  draw(extent: Extent, animate: boolean, now: number, foreign?: number): string {
    const painter = this.#painter;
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
    return painter.paint(frame, size, foreign);
  }

  /** Returns the text that moves to an empty line, in case a writer that we cannot see has left one unfinished. */
  freshLine(): string {
    return this.#size.known ? freshLine(this.#size.columns) : '';
  }

  /** Lets a worker thread animate what is drawn, in case this thread is too busy to draw the next frame. */
  keepSpinning(now: number): void {
    const descriptor = stdioDescriptor(this.#stream);
    if (descriptor && !this.#backgroundTried) this.#background = BackgroundPainter.start(descriptor);
    this.#backgroundTried = true;
    this.#background?.offer(this.#painter.drawn, this.#size, now);
  }

  /** Forgets the first `count` lines. If they end inside a finished block, the rest of that block goes too. */
  #forgetFirst(count: number): void {
    const lines = this.#painter.drawn.map(({ line }) => line);
    const lost = new Set(lines.slice(0, count).map(({ block }) => block));
    this.#painter.forget(Math.max(count, 1 + lines.findLastIndex(({ block, final }) => final && lost.has(block))));
    this.layout.dropUnreachable(lost);
  }
}
