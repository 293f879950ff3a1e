import { oneLine, sanitize } from '../../format/sanitize';
import type { Queue } from '../../model/queue';
import type { Change, Redact } from '../../model/row';
import type { Held, RowView } from '../../model/row-view';
import { FRAME_MS, type Style } from '../../model/style';
import { isExiting, onExit } from '../../runtime/exit';
import { guarded } from '../../runtime/faults';
import { now, type Undo } from '../../runtime/timers';
import { Toggle } from '../../runtime/toggle';
import type { SpinnerCoordinator } from '../../terminal/coordinator';
import { enterFullScreen, fullScreenRow, leaveFullScreen, synchronizedOutput } from '../../terminal/drawing/codes';
import type { Overlay } from '../../terminal/overlay';
import type { Author } from '../../terminal/sharing/foreign-text';
import { HeldOutput } from '../../terminal/sharing/held-output';
import { readKeys, signalJob } from '../../terminal/sharing/keyboard';
import { beforeSignal } from '../../terminal/sharing/signals';
import { mayLackAlternateScreen } from '../../terminal/streams/capabilities';
import { type Size, sameSize, sizeOf } from '../../terminal/streams/device';
import { stdioDescriptor } from '../../terminal/streams/stream';
import type { Display } from '../display';
import { Grouping } from '../grouping';
import { Board } from './board';
import { formatPage, type Page } from './view';

const CTRL_C = '\x03';
const CTRL_Z = '\x1a';

/** Shows the board on the alternate screen while rows run. The live display goes on behind it, writing the log. */
export class DashboardDisplay implements Display, Overlay {
  readonly #coordinator: SpinnerCoordinator;
  /** The log on the ordinary screen. Nobody sees it until the dashboard closes, so each task's lines are grouped. */
  readonly #log: Grouping;
  readonly #title: string;
  readonly #messages: number;
  readonly #board = new Board();
  /** What has been written to the log while the alternate screen is in front. */
  readonly #held = new HeldOutput(() => this.hide());
  /** On while the dashboard is open, also while it is hidden for `suspend()` or a child. */
  readonly #open = new Toggle(() => onExit(() => this.dismiss()));
  /** On while the alternate screen is in front. */
  readonly #inFront = new Toggle(() => beforeSignal(() => this.#printLog()));
  readonly #keys = new Toggle(() => readKeys((key) => guarded(() => this.#press(key))));
  #style: Style | undefined;
  #dismissed = false;
  #page: Page | undefined;
  #size: Size | undefined;
  /** The first line of the tree that is shown, once the user has scrolled. */
  #top: number | undefined;
  #drawnAt = 0;

  constructor(coordinator: SpinnerCoordinator, title: string, messages: number) {
    this.#coordinator = coordinator;
    this.#log = new Grouping(coordinator);
    this.#title = title;
    this.#messages = messages;
  }

  get appendsOnly(): boolean {
    return this.#coordinator.appendsOnly;
  }

  add(row: RowView): void {
    this.#updateBoard(row);
    this.#log.groupsAll = this.#open.on;
    this.#log.add(row);
  }

  update(row: RowView, change: Change): void {
    this.#updateBoard(row);
    this.#log.update(row, change);
  }

  remove(row: RowView): void {
    this.#board.forget(row);
    if (this.#board.running.size === 0) this.#keys.set(false);
    this.#log.remove(row);
  }

  redact(redact: Redact): void {
    this.#board.redact(redact);
    this.#held.redact(redact);
    this.#log.redact(redact);
  }

  wait(queue: Queue): void {
    if (queue.size > 0) this.#board.queues.add(queue);
    else this.#board.queues.delete(queue);
    this.#log.wait(queue);
  }

  hold(held: Held): Undo {
    return this.#coordinator.hold(held);
  }

  dismiss(): void {
    this.#dismissed = true;
    // At exit the tasks are about to be ended, and each then prints its lines as a group.
    if (!isExiting()) this.#log.ungroup();
    this.#close();
  }

  tick(time: number): void {
    // It closes at a tick and not when the last row ends, so that it stays open from one task to the next.
    if (this.#board.running.size === 0 || !this.#style) {
      this.#close();
      return;
    }
    const { stream } = this.#coordinator;
    const size = sizeOf(stream);
    const entering = !this.#inFront.on;
    this.#inFront.set(true);
    this.#keys.set(stdioDescriptor(stream) !== undefined);

    const before = entering || !sameSize(size, this.#size) ? undefined : this.#page?.lines;
    const title = oneLine(sanitize(this.#title, this.#style.color));
    const view = { title, messages: this.#messages, style: this.#style, top: this.#top };
    const page = formatPage(this.#board, view, size, time);
    const edits = page.lines
      .map((line, index) => (line === before?.[index] ? '' : fullScreenRow(index, line)))
      .join('');
    this.#page = page;
    this.#size = size;
    this.#drawnAt = time;
    if (edits !== '')
      this.#coordinator.write(synchronizedOutput((entering ? enterFullScreen(this.#sharedRows()) : '') + edits));
  }

  hide(): void {
    this.#keys.set(false);
    if (!this.#inFront.on) return;
    this.#inFront.set(false);
    this.#coordinator.write(leaveFullScreen(this.#sharedRows()) + this.#held.take());
  }

  divert(chunk: string | Buffer, author: Author): boolean {
    if (!this.#inFront.on) return false;
    if (author === 'foreign') {
      const lines = sanitize(Buffer.from(chunk).subarray(-4096).toString(), false).split('\n');
      for (const line of lines) if (line.trim() !== '') this.#board.addMessage(line);
    }
    this.#held.add(chunk);
    return true;
  }

  /** How many rows to save and clear, in case the terminal has no alternate screen and we draw over the log. */
  #sharedRows(): number {
    return mayLackAlternateScreen() ? sizeOf(this.#coordinator.stream).rows : 0;
  }

  #updateBoard(row: RowView): void {
    if (this.#dismissed || this.appendsOnly) return;
    this.#board.record(row);
    this.#style = row.style;
    // The keyboard is given back at once, because the program may ask a question next.
    if (this.#board.running.size === 0) this.#keys.set(false);
    else if (!this.#open.on) {
      this.#open.set(true);
      this.#coordinator.setOverlay(this);
      this.#coordinator.tick();
    } else if (now() - this.#drawnAt > 2 * FRAME_MS) {
      // The ticker cannot run during synchronous work.
      this.#coordinator.tick();
    }
  }

  #press(key: string): void {
    const page = this.#page?.treeHeight ?? 1;
    // A and B are the arrow keys, and 5~ and 6~ are Page Up and Page Down, without their `ESC [`.
    const moves: Record<string, number> = { j: 1, B: 1, k: -1, A: -1, '6~': page, '5~': -page };
    const move = moves[key.startsWith('\x1b') ? key.slice(2) : key.toLowerCase()];
    if (key === 'q') this.dismiss();
    else if (key === CTRL_C) {
      this.#printLog();
      signalJob('SIGINT');
    } else if (key === CTRL_Z) {
      this.hide();
      signalJob('SIGTSTP');
    } else if (move && this.#inFront.on) {
      this.#top = (this.#page?.top ?? 0) + move;
      this.#coordinator.tick();
    }
  }

  #printLog(): void {
    this.#log.spillAll();
    this.hide();
  }

  #close(): void {
    this.hide();
    this.#open.set(false);
    this.#top = undefined;
    this.#coordinator.setOverlay(undefined);
  }
}
