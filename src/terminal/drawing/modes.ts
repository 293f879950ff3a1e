import { fractionOf } from '../../model/meter';
import { isAnimating } from '../../model/row';
import type { RowView } from '../../model/row-view';
import { every } from '../../runtime/timers';
import { Toggle } from '../../runtime/toggle';
import { beforeSignal } from '../sharing/signals';
import { showsTaskbarProgress } from '../streams/capabilities';
import { cursorHide, cursorShow, taskbarProgress } from './codes';

/** Ghostty drops progress that is not sent again within about 15 s. */
const REPEAT_MS = 5000;

/**
 * The two terminal modes that stay on between writes, if a logger asks for them: the hidden cursor, and progress in
 * the terminal's tab. Both are reset before a signal ends the process.
 */
export class Modes {
  readonly #write: (text: string) => void;
  readonly #hasTaskbar = showsTaskbarProgress();
  /** The running rows that hide the cursor, and those that count towards the tab's progress. */
  readonly #hiding = new Set<RowView>();
  readonly #counted = new Set<RowView>();
  /** How many bars have ended while others run. They count as full, or the overall progress would go backwards. */
  #ended = 0;
  #cursorHidden = false;
  #progress: number | 'busy' | undefined;
  readonly #repeater = new Toggle(() => every(REPEAT_MS, () => this.#write(taskbarProgress(this.#progress))));
  readonly #resetOnSignal = new Toggle(() => beforeSignal(() => this.#write(this.#set(false, undefined))));

  constructor(write: (text: string) => void) {
    this.#write = write;
  }

  /** Records a row that is new or has changed. */
  track(row: RowView): void {
    if (!row.running) this.forget(row);
    else {
      if (row.style.hideCursor && isAnimating(row)) this.#hiding.add(row);
      else if (row.style.hideCursor) this.#hiding.delete(row);
      if (row.style.taskbar && this.#hasTaskbar) this.#counted.add(row);
    }
  }

  /** Records that a row has ended or has left the screen. */
  forget(row: RowView): void {
    if (!row.style.hideCursor && !row.style.taskbar) return;
    this.#hiding.delete(row);
    if (this.#counted.delete(row) && row.meter?.total !== undefined) this.#ended++;
    if (this.#counted.size === 0) this.#ended = 0;
  }

  /** Returns the codes that set the modes. With `showCursor`, other code is using the terminal and needs the cursor. */
  update(showCursor: boolean): string {
    return this.#set(this.#hiding.size > 0 && !showCursor, this.#overallProgress());
  }

  #set(cursorHidden: boolean, progress: number | 'busy' | undefined): string {
    let codes = '';
    if (cursorHidden !== this.#cursorHidden) codes += cursorHidden ? cursorHide : cursorShow;
    if (progress !== this.#progress) codes += taskbarProgress(progress);
    this.#cursorHidden = cursorHidden;
    this.#progress = progress;
    this.#repeater.set(progress !== undefined);
    this.#resetOnSignal.set(cursorHidden || progress !== undefined);
    return codes;
  }

  /** The mean of the bars' fractions, since their units may differ. */
  #overallProgress(): number | 'busy' | undefined {
    if (this.#counted.size === 0) return undefined;
    let sum = 0;
    let bars = 0;
    for (const { meter } of this.#counted) {
      const fraction = meter && fractionOf(meter);
      sum += fraction ?? 0;
      if (fraction !== undefined) bars++;
    }
    return bars === 0 ? 'busy' : Math.floor((100 * (sum + this.#ended)) / (bars + this.#ended));
  }
}
