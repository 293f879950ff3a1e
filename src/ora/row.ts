import { prepareAnimation } from '../format/animation';
import { paint } from '../format/ansi';
import { Logger, log } from '../index';
import { originOf } from '../logger/origin-of';
import { OUTCOME_LEVELS } from '../model/row';
import type { Settings } from '../rows/config';
import type { Origin } from '../rows/origin';
import { RowControl } from '../rows/row-control';
import type { Parts } from './line';
import type { Color, Options } from './types';

/** The ways in which an ora spinner can end with a line. */
export type Ending = 'success' | 'error' | 'warning' | 'info';

/** All that a spinning line shows. */
interface OraState extends Parts {
  readonly indent: number;
  readonly frames: readonly string[];
  readonly interval: number;
  readonly color: Color | false | undefined;
}

/** The row that shows one ora spinner. It shares its output with the library's own loggers on the same stream. */
export class OraRow {
  readonly #options: Options;
  readonly #origin: Origin;
  #control: RowControl | undefined;

  constructor(options: Options) {
    this.#options = options;
    this.#origin = originOf(options.stream ? new Logger({ stream: options.stream }) : log);
  }

  /** The settings of its logger. */
  get settings(): Settings {
    return this.#origin.config.settings;
  }

  /** Whether the row has been cancelled with the task around it. */
  get cancelled(): boolean {
    return this.#control?.row.running === false;
  }

  /** Whether the row is running, even if the log level hides it. */
  get shown(): boolean {
    return this.#control?.row.running === true;
  }

  /** Starts the row, or gives it a new look. */
  show({ prefix, text = '', suffix, indent, frames, interval, color }: OraState): void {
    const control = this.shown ? (this.#control as RowControl) : this.#create();
    const { row, origin } = control;
    const { style, clean } = origin.config.settings;
    const before = ' '.repeat(indent) + (prefix && `${prefix} `);
    const painted = frames.map((frame) => before + paint(style, color ?? false, frame));
    // The caller has chosen the frames as ora would, so they are not replaced on a terminal without Unicode.
    row.animation = prepareAnimation({ frames: painted, interval }, true, clean);
    control.setMessage([text, suffix].filter(Boolean).join(' '));
    if (control === this.#control) control.changed('text');
    else this.#control = control.start(undefined);
  }

  /** Removes the row from the screen. */
  hide(): void {
    this.#control?.finish('stopped');
    this.#control = undefined;
  }

  /** Leaves `line` in the log, in the place of the row if there is one. */
  persist(line: string, ending: Ending): void {
    const control = this.shown ? this.#control : undefined;
    this.#control = undefined;
    if (control) control.finish(ending, line);
    else {
      const row = this.#origin.filledRow('line', OUTCOME_LEVELS[ending], line);
      row.bare = true;
      // A spinner that does not animate has no row of its own. The summary must count its failure all the same.
      if (ending === 'error') row.outcome = 'error';
      this.#origin.publish(row, 'outcome');
    }
  }

  #create(): RowControl {
    const { discardStdin = true, hideCursor } = this.#options;
    const origin = this.#origin.derive([]);
    // On a plain log this is only reached if the caller has forced animation with `isEnabled`.
    if (this.settings.renderer === 'plain') origin.configure({ renderer: 'live' });
    origin.config.set({ discardInput: discardStdin, hideCursor: hideCursor ?? this.settings.hideCursor });
    const control = RowControl.running(origin, 'spinner', '', {}, {});
    const { row } = control;
    Object.assign(row, { bare: true, color: false });
    control.atEnd(() => {
      // ora has no symbol for these outcomes, so the line gets our own bullet.
      if (row.outcome === 'cancelled' || row.outcome === 'unfinished') row.bare = undefined;
    });
    return control;
  }
}
