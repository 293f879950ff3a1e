import { Relief } from '../relief/relief';
import { StopDetector } from '../sharing/job-control';
import { isGnuScreen, reflows } from '../streams/capabilities';
import { type Size, sameSize, sizeOf } from '../streams/device';
import { type NodeStream, stdioDescriptor } from '../streams/stream';
import type { BlockLine } from './block';
import { freshLine } from './codes';
import { Layout } from './layout';
import { Painter } from './painter';

/** Frames only touch what changed, so now and then all is rewritten, to mend what a typed Enter has shifted. */
const REWRITE_MS = 2000;

/** What to draw. */
export interface Drawing {
  /** Format the running rows for the present time. */
  readonly animate: boolean;
  /** `all`; `log`, which leaves the dock down; or `aside`, which leaves nothing that could change. */
  readonly scope: 'all' | 'log' | 'aside';
  /** How many of the last lines somebody else is about to write. */
  readonly foreign?: number;
}

/** Keeps the layout and the painter true to a terminal that others resize, stop and paint on. */
export class Screen {
  readonly layout = new Layout();
  /** Present for the process's own terminal, where a shell can stop the job. */
  readonly stops: StopDetector | undefined;
  readonly #painter = new Painter<BlockLine>(isGnuScreen());
  readonly #stream: NodeStream;
  readonly #reflows = reflows();
  #size: Size;
  #sizedAt = -Infinity;
  #rewrittenAt = 0;
  #relief: Relief | undefined;
  #reliefTried = false;

  constructor(stream: NodeStream) {
    this.#stream = stream;
    this.#size = sizeOf(stream);
    this.stops = stdioDescriptor(stream) && new StopDetector();
  }

  /** The terminal's size at the last drawing. */
  get size(): Size {
    return this.#size;
  }

  /** Whether no line on the screen is ours to rewrite. */
  get clear(): boolean {
    return this.#painter.drawn.length === 0;
  }

  /** Whether anything is drawn, or waiting to be, that can still change. */
  get inUse(): boolean {
    return this.layout.active || !this.clear;
  }

  /** Gives up all that is drawn if the job was stopped since the last look, and says whether it was. */
  noticeStop(now: number, ticking: boolean): boolean {
    const stopped = this.stops?.wasStopped(now, ticking) === true;
    if (stopped) this.forget();
    return stopped;
  }

  /** Gives up all that is drawn, since the cursor may be anywhere. */
  forget(): void {
    this.#lose(this.#painter.drawn.length);
  }

  /** Takes note that the echo of typed lines has moved the cursor down by this many rows. */
  noticeEcho(rows: number): void {
    if (rows > 0 && !this.clear) this.#lose(this.#painter.extend({ text: '', clipped: true }, rows, this.#size));
  }

  /** The text that brings the terminal up to date. It has to be written before anything else is. */
  draw({ animate, scope, foreign }: Drawing, now: number): string {
    const painter = this.#painter;
    const rewriteDue = this.clear || (animate && now - this.#rewrittenAt > REWRITE_MS);
    if (rewriteDue) this.#rewrittenAt = now;
    if (this.#relief?.halt() || rewriteDue) painter.distrust();

    // Asking a real terminal is a system call, and in a flood one a millisecond is plenty.
    const size = this.stops && now - this.#sizedAt < 1 ? this.#size : sizeOf(this.#stream);
    if (size !== this.#size) this.#sizedAt = now;
    const resized = !sameSize(size, this.#size);
    if (resized) this.#lose(painter.resize(this.#size, size, this.#reflows));
    this.#size = size;
    if (resized || animate) this.layout.animate(size, now);

    const frame = this.layout.compose(size, scope === 'aside' ? 0 : size.rows - 1, scope === 'all', now);
    return painter.paint(frame, size, foreign);
  }

  /** The text that reaches the start of a line when somebody unseen may have left one unfinished. */
  freshLine(): string {
    return this.#size.known ? freshLine(this.#size.columns) : '';
  }

  /** Lets a second thread animate what is drawn, should this one be late with the next drawing. */
  keepSpinning(now: number): void {
    const descriptor = stdioDescriptor(this.#stream);
    if (descriptor && !this.#reliefTried) this.#relief = Relief.start(descriptor);
    this.#reliefTried = true;
    this.#relief?.offer(this.#painter.drawn, this.#size, now);
  }

  /** Gives up the first `count` lines, and the rest of a final block that they end in. */
  #lose(count: number): void {
    const lines = this.#painter.drawn.map(({ line }) => line);
    const lost = new Set(lines.slice(0, count).map(({ block }) => block));
    this.#painter.forget(Math.max(count, 1 + lines.findLastIndex(({ block, final }) => final && lost.has(block))));
    this.layout.lose(lost);
  }
}
