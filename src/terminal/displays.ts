import type { RowListener } from '../model/row';

/** A display that takes the whole terminal for a while. */
export interface Overlay {
  /** Draws a frame. */
  tick(now: number): void;
  /** Gives the terminal back until its next frame. */
  hide(): void;
  /** Gives the terminal back for good. */
  dismiss(): void;
  /** Keeps text that is meant for the ordinary screen, if the overlay is in front; says whether it did. */
  keep(chunk: string | Buffer, foreign: boolean): boolean;
}

/** A display that only appends, for when the cursor must not go up. */
export interface Fallback extends RowListener {
  /** Whether none of its rows runs. */
  readonly idle: boolean;
}
