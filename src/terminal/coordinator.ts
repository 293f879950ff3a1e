import { formatLine, labelOf } from '../format/line';
import type { Queue } from '../model/queue';
import { type Change, isChangeable, isCounting, isDelayed, type Row } from '../model/row';
import { FRAME_MS } from '../model/style';
import type { TaskScope } from '../model/task-scope';
import { onExit } from '../runtime/exit';
import { guarded } from '../runtime/faults';
import { every, now, type Undo } from '../runtime/timers';
import { currentBatch } from './batch';
import type { Fallback, Overlay } from './displays';
import { Modes } from './drawing/modes';
import { Pace } from './drawing/pace';
import { type Drawing, Screen } from './drawing/screen';
import { readForeign } from './sharing/foreign-text';
import { type Host, intercept } from './sharing/interception';
import { Neighbours } from './sharing/neighbours';
import { PromptGate } from './sharing/prompt-gate';
import { TypedInput } from './sharing/typed-input';
import { Sink } from './streams/sink';
import { type NodeStream, stdioDescriptor } from './streams/stream';

/** More undrawn rows than this are written out even if updates should wait, so that memory stays flat. */
const MAX_WAITING = 1000;

/** Owns one terminal for every logger on it: the one ticker, the place of each row, and when to draw. */
export class SpinnerCoordinator implements Host {
  readonly stream: NodeStream;
  readonly #streams: readonly NodeStream[];
  readonly #sink: Sink;
  readonly #screen: Screen;
  readonly #prompt: PromptGate;
  readonly #neighbours: Neighbours | undefined;
  readonly #fallback: Fallback;
  readonly #pace = new Pace();
  readonly #batch = currentBatch();
  readonly #modes = new Modes((text) => this.write(text));
  readonly #scopes: TaskScope[] = [];
  #overlay: Overlay | undefined;
  #typed: TypedInput | undefined;
  /** How many `suspend()` calls and children have the terminal. */
  #holds = 0;
  /** Whether somebody else has begun a line and not ended it. */
  #midLine = false;
  /** Whether the screen is behind the rows. */
  #behind = false;
  /** Whether the rows go to the fallback, because somebody who cannot be seen writes too. */
  #appending = false;
  #writing = false;
  #keepSpinning = false;
  #discardInput = false;
  #stopTicker: Undo | undefined;
  #stopListening: Undo | undefined;
  #stopIntercepting: Undo | undefined;

  /** Writes to `stream`; `streams` are all that lead to its terminal. */
  constructor(stream: NodeStream, streams: readonly NodeStream[], createFallback: (gate: PromptGate) => Fallback) {
    const descriptor = stream.isTTY ? stdioDescriptor(stream) : undefined;
    this.stream = stream;
    this.#streams = streams;
    this.#sink = new Sink(stream);
    this.#screen = new Screen(stream);
    this.#prompt = new PromptGate(streams, (text) => this.write(text));
    this.#neighbours = descriptor && new Neighbours(descriptor);
    this.#fallback = createFallback(this.#prompt);
  }

  /** Whether running rows are drawn anew. */
  get rolls(): boolean {
    if (this.#screen.clear) this.#lookAround();
    return !this.#appending;
  }

  /** Shows a new row before it returns. */
  add(row: Row): void {
    if (this.#appending && row.running) this.#lookAround();
    if (this.#appending) this.#fallback.add(row);
    else if (!this.#writeStraight(row)) {
      // The items of a list may come and go by the thousand between two frames.
      const time = now();
      const fleeting = this.#screen.layout.hasWaiting && this.#flooded(time);
      // ora's spinner stays below what is printed meanwhile.
      this.#put(row, fleeting || row.bare === true);
      if (!row.running) this.#drawLine();
      else if (fleeting || (this.#screen.layout.length === 0 && isDelayed(row, time))) this.#drawUpdate(false);
      // A row that the dock has no room for only changes a count.
      else if (this.#screen.layout.docked > this.#screen.size.rows || this.#sink.stalled) this.#drawUpdate(true);
      else this.#draw('all', row.meter !== undefined && isCounting(row, row.meter));
    }
  }

  /** Shows an outcome before it returns, and any other change by the next frame. */
  update(row: Row, change: Change): void {
    if (this.#appending) this.#fallback.update(row, change);
    else if (!this.#writeStraight(row)) {
      this.#put(row);
      if (change === 'outcome') this.#drawLine();
      else this.#drawUpdate(change !== 'progress' || row.kind === 'handle');
    }
  }

  /** Takes a row off the screen before it returns. */
  remove(row: Row): void {
    if (this.#appending) this.#fallback.remove(row);
    this.#modes.track(row, false);
    this.#screen.layout.remove(row);
    this.#drawLine();
  }

  /** Shows the items that wait in a list: at once if it is new, and otherwise with the row that has left it. */
  wait(queue: Queue): void {
    if (this.#screen.layout.wait(queue)) this.#draw('all', false);
    else {
      this.#behind = true;
      this.#settle();
    }
  }

  /** Lets it find out which task somebody else's output comes from. */
  follow(scope: TaskScope): void {
    this.#scopes.push(scope);
  }

  /** Takes the running rows off the screen until the result is called. For somebody who `asks`, our lines wait too. */
  hold(asks = false): Undo {
    guarded(() => this.#lookAround());
    this.#holds++;
    guarded(() => {
      this.#overlay?.hide();
      this.#drawNow('all');
      for (const task of this.#scopes.flatMap((scope) => scope.current()?.row ?? [])) {
        this.#screen.layout.introduce(task);
        this.#drawNow('all');
      }
    });
    const endClaim = asks ? this.#prompt.claim() : undefined;
    let held = true;
    return () => {
      if (!held) return;
      held = false;
      guarded(() => endClaim?.());
      // The Enter that ended a prompt may have passed unseen. Drawing starts on a fresh line in any case.
      if (--this.#holds === 0) this.#midLine = false;
      guarded(() => this.#drawNow('all', true));
    };
  }

  /** Lets `overlay` have the terminal and the ticker, or with `undefined` takes them back. */
  cover(overlay: Overlay | undefined): void {
    this.#overlay = overlay;
    this.#drawNow('all', true);
  }

  flush(): void {
    if (this.#behind && !this.#midLine) this.#drawNow('all', true);
  }

  lendInput(): Undo | undefined {
    return this.#typed?.lend();
  }

  expectNeighbour(): void {
    if (this.#appending || !this.#neighbours?.present(now(), false)) return;
    this.#screen.noticeStop(now(), this.#stopTicker !== undefined);
    this.#fallBack();
  }

  /** Draws a frame, unless the stream is stalled or somebody else has the terminal. */
  tick(): void {
    if (this.#sink.stalled || this.#holds > 0) return;
    if (this.#overlay) this.#lookAround();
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

  isWriting(): boolean {
    return this.#writing;
  }

  /** Whole lines join the log. For anything else we step aside, since we cannot tell where it leaves the cursor. */
  admit(chunk: string | Buffer, write: () => void): void {
    const text = readForeign(chunk);
    const { lines, endsMidLine } = text;
    guarded(() => {
      this.#lookAround();
      const joins = lines !== undefined && !this.#aside;
      if (joins) this.#screen.layout.addText(lines);
      if (!this.#aside || !this.#screen.clear)
        this.#paint(joins ? 'log' : 'aside', false, joins ? lines.split('\n').length : 0);
      this.#prompt.saw(text);
    });
    this.#midLine = endsMidLine ?? this.#midLine;
    const writing = this.#writing;
    this.#writing = true;
    try {
      if (!this.#overlay?.keep(chunk, true)) write();
    } finally {
      this.#writing = writing;
      // After a cursor code more is likely to follow, so the rows wait for the next frame.
      guarded(() => (endsMidLine === false && !this.#aside ? this.#drawLine() : this.#settle()));
    }
  }

  get #aside(): boolean {
    return this.#displaced || this.#prompt.held;
  }

  /** Whether we stand aside for a reason whose end we will be told of. A prompt's has to be polled for. */
  get #displaced(): boolean {
    return this.#holds > 0 || this.#midLine || this.#appending || this.#overlay !== undefined;
  }

  /** Writes a final line that needs no bookkeeping: nothing of ours is on the screen, as when idle or in a flood. */
  #writeStraight(row: Row): boolean {
    const { clear, layout } = this.#screen;
    if (isChangeable(row) || !clear || this.#displaced || this.#batch.depth > 0) return false;
    const flood = layout.active;
    if (flood && (!this.#flooded(now()) || !layout.passThrough(row))) return false;
    this.#modes.track(row, false);
    this.#prompt.write(`${formatLine(row, labelOf(row))}\n`);
    if (flood && !layout.active) this.#drawNow('all');
    return true;
  }

  #put(row: Row, toDock = false): void {
    this.#modes.track(row, row.running);
    this.#screen.layout.put(row, toDock);
    this.#keepSpinning ||= row.running && row.style.keepSpinning;
    this.#discardInput ||= row.running && row.style.discardInput;
    if (row.style.intercept && isChangeable(row)) {
      this.#stopIntercepting ??= intercept(this.#streams, this.#neighbours?.pipe, this);
    }
  }

  /** Catches up with what has happened to the terminal unannounced: a prompt's end, a stop, a neighbour, typing. */
  #lookAround(): void {
    this.#prompt.poll();
    const neighbours = this.#neighbours;
    const time = now();
    const stopped = this.#screen.noticeStop(time, this.#stopTicker !== undefined);
    if (!neighbours) return;
    if (!neighbours.present(time, stopped)) this.#appending &&= !this.#fallback.idle;
    else if (!this.#appending) {
      this.#screen.forget();
      this.#fallBack();
    }
    const moving = this.#screen.layout.animating > 0 || this.#typed?.reading;
    // A background job that reads is stopped.
    if (this.#discardInput && moving && !this.#aside && !neighbours.foreground.isLost(time, false)) {
      this.#typed ??= new TypedInput();
      this.#screen.noticeEcho(this.#typed.discard());
    } else this.#typed?.stop(false);
  }

  /** Hands the running rows to a display that only appends. */
  #fallBack(): void {
    this.#appending = true;
    this.#overlay?.dismiss();
    this.#paint('aside', false);
    for (const row of this.#screen.layout.evict()) {
      this.#modes.track(row, false);
      this.#fallback.add(row);
    }
    this.#drawNow('all');
  }

  /** Lines are always written. In a flood, or for a stalled stream, the dock stays down until the next frame. */
  #drawLine(): void {
    const time = now();
    this.#pace.line();
    this.#draw(this.#flooded(time) || this.#sink.stalled ? 'log' : 'all', this.#pace.frameDue(time));
  }

  /** With `keepSpinning` the rows stay up all the same, or the second thread would have none to move. */
  #flooded(time: number): boolean {
    return !this.#keepSpinning && this.#pace.flooded(time, this.#screen.layout.hasWaiting);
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
    if (!this.#appending) this.#lookAround();
    this.#paint(this.#aside ? 'aside' : scope, animate);
    this.#settle();
  }

  #paint(scope: Drawing['scope'], animate: boolean, foreign?: number): void {
    const time = now();
    const screen = this.#screen;
    const wasClear = screen.clear;
    if (animate) this.#pace.frame(time);
    let text = screen.draw({ animate, scope, foreign }, time);
    this.#behind = scope !== 'all' && (screen.layout.docked > 0 || screen.layout.hasWaiting);
    // Taking our rows down cannot wait: only lines below a clear screen can.
    const waits = wasClear && this.#prompt.held;
    if (text !== '' && wasClear) {
      if (this.#holds > 0 && (waits || !this.#midLine)) text = screen.freshLine() + text;
      if (this.#midLine && !waits) {
        // An unfinished line that is no prompt may never end, so our own lines end it.
        text = `\n${text}`;
        this.#midLine = false;
        this.#prompt.lookAway();
      }
    }
    const codes = this.#modes.update(scope === 'aside');
    if (text + codes === '' || this.#overlay?.keep(text + codes, false)) return;
    if (waits && text !== '') this.#prompt.write(text);
    if (!waits || codes !== '') this.write(waits ? codes : text + codes);
  }

  /** Keeps the ticker, the listeners and the patches for exactly as long as they are needed. */
  #settle(): void {
    const free = !this.#displaced;
    const moving = this.#screen.layout.animating > 0 && free;
    if (moving || (this.#behind && free) || (this.#overlay && this.#holds === 0)) {
      this.#stopTicker ??= every(FRAME_MS, () => this.tick());
    } else {
      this.#stopTicker?.();
      this.#stopTicker = undefined;
    }
    if (!moving) this.#typed?.stop(free);
    else if (this.#keepSpinning) this.#screen.keepSpinning(now());

    if (this.#screen.inUse || this.#overlay) {
      this.#stopListening ??= this.#listen();
      return;
    }
    this.#stopListening?.();
    this.#stopIntercepting?.();
    this.#stopListening = this.#stopIntercepting = undefined;
    this.#midLine = this.#keepSpinning = this.#discardInput = false;
    this.#prompt.lookAway();
  }

  #listen(): Undo {
    const onResize = (): void => guarded(() => this.tick());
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
