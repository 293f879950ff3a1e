import type { Queue } from '../model/queue';
import type { RowListener } from '../model/row';
import type { TaskScope } from '../model/task-scope';
import type { Undo } from '../runtime/timers';
import type { SpinnerCoordinator } from '../terminal/coordinator';

/** Shows rows. The live display is the `SpinnerCoordinator`. */
export interface Display extends RowListener {
  /** Whether a running row is drawn anew, so that a command's last lines can roll under it. */
  readonly rolls: boolean;
  /** Leaves the terminal to others until the result is called. For somebody who `asks`, our lines wait too. */
  hold?(asks: boolean): Undo | undefined;
  /** The items that wait in a list are new, or have become fewer. */
  wait?(queue: Queue): void;
  /** Is given the tasks of an output that it shows. */
  follow?(scope: TaskScope): void;
}

/** The method by which a renderer from another entry point of this package gets at rows rather than events. */
export const OPEN_DISPLAY: unique symbol = Symbol.for('bullets-log.open-display.3');

/** A renderer of this package that takes over the whole terminal: the dashboard. */
export interface TerminalRenderer {
  /** Always `true`. */
  readonly fullScreen: true;
  /** @internal */
  [OPEN_DISPLAY](coordinator: SpinnerCoordinator): Display;
}
