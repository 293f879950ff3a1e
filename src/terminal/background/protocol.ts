import type { BarColumns } from '../../format/figures';
import type { RowView } from '../../model/row-view';
import type { Line } from '../drawing/painter';
import type { Size } from '../streams/device';

/**
 * The two threads share one integer. It holds the number of the scene that the background thread may paint, or
 * `FORBIDDEN`, or `PAINTING`. Both take it by compare-and-exchange, so they never write at the same time.
 */
export const FORBIDDEN = 0;
/** The background thread is writing. */
export const PAINTING = -1;

/** The index of that integer in the shared array. */
export const PERMIT = 0;
/** The index of a flag that says that the background thread has painted. */
export const PAINTED = 1;

/** What the background thread starts with. */
export interface ThreadData {
  readonly state: Int32Array;
  readonly descriptor: number;
}

/** What is on the screen, sent after every frame. */
export interface Scene {
  readonly number: number;
  readonly size: Size;
  /** The main thread's clock when it was sent, and the same moment on the clock that threads share. */
  readonly now: number;
  readonly sentAt: number;
  readonly lines: readonly SceneLine[];
}

/** A line on the screen. The first line of an animated row comes with what is needed to format it again. */
interface SceneLine extends Line {
  readonly height: number;
  readonly row: RowView | undefined;
  readonly barColumns: BarColumns | undefined;
}

/** Milliseconds on a clock that is the same in every thread. */
export function processClock(): number {
  return Number(process.hrtime.bigint() / 1000n) / 1000;
}
