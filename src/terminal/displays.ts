import type { RowListener } from '../model/row';
import type { RowView } from '../model/row-view';
import type { TerminalWriter } from './sharing/terminal-writer';

/** A display that takes the whole terminal for a while: the dashboard. */
export interface Overlay {
  /** Draws a frame. */
  tick(now: number): void;
  /** Gives the terminal back until its next frame. */
  hide(): void;
  /** Gives the terminal back for good. */
  dismiss(): void;
  /** Holds text back while the overlay is in front, and returns whether it did. `foreign` text is other code's. */
  divert(chunk: string | Buffer, foreign: boolean): boolean;
}

/** The display that takes over while there is a neighbour. It only appends, so it cannot erase the neighbour's lines. */
export interface Fallback extends RowListener {
  /** Whether none of its rows runs. */
  readonly idle: boolean;
}

/** Prints plain lines about running rows while a child has the terminal. The live display still prints their outcomes. */
export interface Mirror extends RowListener {
  /** Prints the updates that it has held back, so that they come before the next line. */
  beforeLine(): void;
}

/** Prints a line of the mirror if a child still has the terminal, and returns whether it did. */
export type PrintMirrored = (row: RowView, text: string, isFirst: boolean) => boolean;

/** Creates the two kinds of plain log that the coordinator uses. They live in `render`, which this folder cannot import. */
export interface PlainLog {
  fallback(writer: TerminalWriter): Fallback;
  mirror(print: PrintMirrored): Mirror;
}
