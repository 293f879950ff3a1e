import type { Author } from './sharing/foreign-text';

/** A display that takes the whole terminal for a while: the dashboard. */
export interface Overlay {
  /** Draws a frame. */
  tick(now: number): void;
  /** Gives the terminal back until its next frame. */
  hide(): void;
  /** Gives the terminal back for good. */
  dismiss(): void;
  /** Holds text back while the overlay is in front, and returns whether it did. */
  divert(chunk: string | Buffer, author: Author): boolean;
}
