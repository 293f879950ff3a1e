import { formatLine, labelOf } from '../format/line';
import { type Change, isChangeable, type Row } from '../model/row';
import { FRAME_MS } from '../model/style';
import { onExit } from '../runtime/exit';
import { every, now, quietly, type Undo } from '../runtime/timers';
import { currentBatch } from './batch';
import { Modes } from './drawing/modes';
import { Pace } from './drawing/pace';
import { type Drawing, Screen } from './drawing/screen';
import { readForeign } from './sharing/foreign-text';
import { type Host, intercept } from './sharing/interception';
import { Sink } from './streams/sink';
import type { NodeStream } from './streams/stream';

/** More undrawn rows than this are written out even if updates should wait, so that memory stays flat. */
const MAX_WAITING = 1000;

/** A display that takes the whole terminal for a while. */
export interface Overlay {
  /** Draws a frame. */
  tick(now: number): void;
  /** Gives the terminal back until its next frame. */
  hide(): void;
  /** Keeps text that is meant for the ordinary screen, if the overlay is in front; says whether it did. */
  keep(chunk: string | Buffer, foreign: boolean): boolean;
}

/** Owns one terminal for every logger on it: the one ticker, the place of each row, and when to draw. */
export class SpinnerCoordinator implements Host {
  readonly rolls = true;
  readonly stream: NodeStream;
  readonly #streams: readonly NodeStream[];
  readonly #sink: Sink;
  readonly #screen: Screen;
  readonly #pace = new Pace();
  readonly #batch = currentBatch();
  readonly #modes = new Modes((text) => this.write(text));
  #overlay: Overlay | undefined;
  /** How many `suspend()` calls and children have the terminal. */
  #holds = 0;
  /** Whether somebody else has begun a line and not ended it. */
  #midLine = false;
  /** Whether the screen is behind the rows. */
  #behind = false;
  #writing = false;
  #keepSpinning = false;
  #stopTicker: Undo | undefined;
  #stopListening: Undo | undefined;
  #stopIntercepting: Undo | undefined;

  /** Writes to `stream`; `streams` are all that lead to its terminal. */
  constructor(stream: NodeStream, streams: readonly NodeStream[]) {
    this.stream = stream;
    this.#streams = streams;
    this.#sink = new Sink(stream);
    this.#screen = new Screen(stream);
  }

  /** Shows a new row before it returns. */
  add(row: Row): void {
    if (this.#writeStraight(row)) return;
    this.#put(row);
    if (!row.running) this.#drawLine();
    // A row that the dock has no room for only changes a count.
    else if (this.#screen.layout.docked > this.#screen.size.rows || this.#sink.stalled) this.#drawUpdate(true);
    else this.#draw('all', row.meter !== undefined);
  }

  /** Shows an outcome before it returns, and any other change by the next frame. */
  update(row: Row, change: Change): void {
    if (this.#writeStraight(row)) return;
    this.#put(row);
    if (change === 'outcome') this.#drawLine();
    else this.#drawUpdate(change !== 'progress' || row.kind === 'handle');
  }

  /** Takes a row off the screen before it returns. */
  remove(row: Row): void {
    this.#modes.track(row, false);
    this.#screen.layout.remove(row);
    this.#drawLine();
  }

  /** Takes the running rows off the screen until the result is called. */
  hold(): Undo {
    let held = true;
    this.#holds++;
    quietly(() => this.#overlay?.hide());
    quietly(() => this.#drawNow('all'));
    return () => {
      if (!held) return;
      held = false;
      // The Enter that ended a prompt may have passed unseen. Drawing starts on a fresh line in any case.
      if (--this.#holds === 0) this.#midLine = false;
      quietly(() => this.#drawNow('all', true));
    };
  }

  /** Lets `overlay` have the terminal and the ticker, or with `undefined` takes them back. */
  cover(overlay: Overlay | undefined): void {
    this.#overlay = overlay;
    this.#drawNow('all', true);
  }

  /** Draws what is waiting for the next frame. */
  flush(): void {
    if (this.#behind && !this.#midLine) this.#drawNow('all', true);
  }

  /** Draws a frame, unless the stream is stalled or somebody else has the terminal. */
  tick(): void {
    if (this.#sink.stalled || this.#holds > 0) return;
    if (this.#overlay) this.#overlay.tick(now());
    else this.#drawNow('all', true);
  }

  /** Writes to the terminal, past our own patch. */
  write(text: string): void {
    const writing = this.#writing;
    this.#writing = true;
    try {
      this.#sink.write(text);
    } finally {
      this.#writing = writing;
    }
  }

  /** Whether the write under way is ours, or one that we have made room for. */
  isWriting(): boolean {
    return this.#writing;
  }

  /** Whole lines join the log. For anything else we step aside, since we cannot tell where it leaves the cursor. */
  admit(chunk: string | Buffer, write: () => void): void {
    const { lines, endsMidLine } = readForeign(chunk);
    const joins = lines !== undefined && !this.#aside;
    quietly(() => {
      if (joins) this.#screen.layout.addText(lines);
      if (!this.#aside) this.#paint(joins ? 'log' : 'aside', false, joins ? lines.split('\n').length : 0);
    });
    this.#midLine = endsMidLine ?? this.#midLine;
    const writing = this.#writing;
    this.#writing = true;
    try {
      if (!this.#overlay?.keep(chunk, true)) write();
    } finally {
      this.#writing = writing;
      // After a cursor code more is likely to follow, so the rows wait for the next frame.
      quietly(() => (endsMidLine === false && !this.#aside ? this.#drawLine() : this.#settle()));
    }
  }

  get #aside(): boolean {
    return this.#holds > 0 || this.#midLine || this.#overlay !== undefined;
  }

  /** Writes a final line that needs no bookkeeping: nothing of ours is on the screen, as when idle or in a flood. */
  #writeStraight(row: Row): boolean {
    const { clear, layout } = this.#screen;
    if (isChangeable(row) || !clear || this.#aside || this.#batch.depth > 0) return false;
    const flood = layout.active;
    if (flood && (this.#keepSpinning || !this.#pace.flooded(now()) || !layout.passThrough(row))) return false;
    this.#modes.track(row, false);
    this.write(`${formatLine(row, labelOf(row))}\n`);
    if (flood && !layout.active) this.#drawNow('all');
    return true;
  }

  #put(row: Row): void {
    this.#modes.track(row, row.running);
    this.#screen.layout.put(row);
    this.#keepSpinning ||= row.running && row.style.keepSpinning;
    if (row.style.intercept && isChangeable(row)) {
      this.#stopIntercepting ??= intercept(this.#streams, this);
    }
  }

  /** Lines are always written. In a flood, or for a stalled stream, the dock stays down until the next frame. */
  #drawLine(): void {
    const time = now();
    this.#pace.line();
    const calm = !this.#pace.flooded(time) || this.#keepSpinning;
    this.#draw(calm && !this.#sink.stalled ? 'all' : 'log', this.#pace.frameDue(time));
  }

  /** Draws if a frame is due or, for an `eager` update, if the burst allows it. */
  #drawUpdate(eager: boolean): void {
    const time = now();
    const due = this.#pace.frameDue(time);
    const free = !this.#aside && !this.#sink.stalled;
    if (this.#batch.depth > 0) this.#batch.repaints.add(this.#repaintUpdates);
    else if (free && (due || (eager && this.#pace.update(time)))) this.#drawNow('all', due);
    else if (this.#screen.layout.length > MAX_WAITING) this.#drawNow('log');
    else {
      this.#behind = true;
      this.#settle();
    }
  }

  #draw(scope: Drawing['scope'], animate: boolean): void {
    if (this.#batch.depth > 0) this.#batch.repaints.add(this.#repaintAll);
    else this.#drawNow(scope, animate);
  }

  readonly #repaintAll = (): void => this.#drawNow('all');
  readonly #repaintUpdates = (): void => this.#drawUpdate(true);

  #drawNow(scope: Drawing['scope'], animate = false): void {
    this.#paint(this.#aside ? 'aside' : scope, animate);
    this.#settle();
  }

  #paint(scope: Drawing['scope'], animate: boolean, foreign?: number): void {
    const time = now();
    const screen = this.#screen;
    const wasClear = screen.clear;
    if (animate) this.#pace.frame(time);
    let text = screen.draw({ animate, scope, foreign, ticking: this.#stopTicker !== undefined }, time);
    this.#behind = scope !== 'all' && screen.layout.docked > 0;
    // Our own lines do not wait for somebody's unfinished one: they end it.
    if (text !== '' && wasClear) {
      if (this.#midLine) text = `\n${text}`;
      else if (this.#holds > 0) text = screen.freshLine() + text;
      this.#midLine = false;
    }
    text += this.#modes.update(scope === 'aside');
    if (text !== '' && !this.#overlay?.keep(text, false)) this.write(text);
  }

  /** Keeps the ticker, the listeners and the patches for exactly as long as they are needed. */
  #settle(): void {
    const moving = this.#screen.layout.animating > 0 && !this.#aside;
    if (moving || (this.#behind && !this.#aside) || (this.#overlay && this.#holds === 0)) {
      this.#stopTicker ??= every(FRAME_MS, () => this.tick());
    } else {
      this.#stopTicker?.();
      this.#stopTicker = undefined;
    }
    if (moving && this.#keepSpinning) this.#screen.keepSpinning(now());

    if (this.#screen.inUse || this.#overlay) {
      this.#stopListening ??= this.#listen();
      return;
    }
    this.#stopListening?.();
    this.#stopIntercepting?.();
    this.#stopListening = this.#stopIntercepting = undefined;
    this.#midLine = this.#keepSpinning = false;
  }

  #listen(): Undo {
    const onResize = (): void => quietly(() => this.tick());
    const stopOnExit = onExit(() => this.#behind && this.#drawNow('all', true));
    const stopOnContinue = this.#screen.stops?.listen();
    this.stream.on?.('resize', onResize);
    return () => {
      stopOnExit();
      stopOnContinue?.();
      this.stream.off?.('resize', onResize);
    };
  }
}
