import type { Row, RowListener } from '../model/row';
import type { TerminalWriter } from './sharing/terminal-writer';

/** A display that takes the whole terminal for a while: the dashboard. */
export interface Overlay {
  /** Draws a frame. */
  tick(now: number): void;
  /** Gives the terminal back until its next frame. */
  hide(): void;
  /** Gives the terminal back for good. */
  dismiss(): void;
  /** Holds text for the ordinary screen if the overlay is in front, and says whether it did. `foreign` text is not ours. */
  keep(chunk: string | Buffer, foreign: boolean): boolean;
}

/** A display that only appends, for when the cursor must not go up. */
export interface Fallback extends RowListener {
  /** Whether none of its rows runs. */
  readonly idle: boolean;
}

/** Makes the parts of the plain log that the coordinator uses. They live in `render`, which this folder cannot import. */
export interface PlainLog {
  /** The whole display. */
  display(writer: TerminalWriter): Fallback;
  /** Only the part that decides what running rows print, and when. */
  rows(printer: { print(row: Row, text: string): void; printFinal(row: Row): void }): RowListener;
}
