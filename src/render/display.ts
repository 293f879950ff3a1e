import type { Queue } from '../model/queue';
import type { Held, RowListener } from '../model/row-view';
import type { Undo } from '../runtime/timers';
import type { SpinnerCoordinator } from '../terminal/coordinator';

/** Shows rows. The live display is the `SpinnerCoordinator`. */
export interface Display extends RowListener {
  /** Whether running rows cannot be redrawn, so that a command's last lines cannot scroll under its row. */
  readonly appendsOnly: boolean;
  /** Keeps what is `held` off the terminal until the result is called. */
  hold?(held: Held): Undo | undefined;
  /** Is called when a list is created, and whenever one of its waiting items starts. */
  wait?(queue: Queue): void;
}

/** The key of the method that creates the dashboard's display. Raise its number together with `SHARED_KEY`'s. */
export const OPEN_DISPLAY: unique symbol = Symbol.for('bullets-log.open-display.4');

/** A renderer of this package that takes over the whole terminal: the dashboard. */
export interface TerminalRenderer {
  /** Always `true`. */
  readonly fullScreen: true;
  /** @internal */
  [OPEN_DISPLAY](coordinator: SpinnerCoordinator): Display;
}
