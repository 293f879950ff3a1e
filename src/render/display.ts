import type { Change, Row } from '../model/row';
import type { Undo } from '../runtime/timers';
import type { SpinnerCoordinator } from '../terminal/coordinator';

/** Hears of rows. It reads them and never changes what they say. */
export interface RowListener {
  /** A row is seen for the first time, in whatever state. */
  add(row: Row): void;
  /** A row has changed, or ended. */
  update(row: Row, change: Change): void;
  /** A row was stopped, or has sunk below the level. */
  remove(row: Row): void;
}

/** Shows rows. */
export interface Display extends RowListener {
  /** Whether a running row is drawn anew, so that a command's last lines can roll under it. */
  readonly rolls: boolean;
  /** Leaves the terminal to others until the result is called. */
  hold?(): Undo;
}

/** The method by which a renderer from another entry point of this package gets at rows rather than events. */
export const OPEN_DISPLAY: unique symbol = Symbol.for('bullets-log.open-display.1');

/** A renderer of this package that takes over the whole terminal: the dashboard. */
export interface TerminalRenderer {
  /** Always `true`. */
  readonly fullScreen: true;
  /** @internal */
  [OPEN_DISPLAY](coordinator: SpinnerCoordinator): Display;
}
