import { type LogEvent, type LoggerOptions, log, UpdatableLogger } from '../index';
import { originOf } from '../logger/origin-of';
import { PlainDisplay } from '../plain/plain';
import { Destination } from '../render/destination';
import { Grouping } from '../render/grouping';
import { Output } from '../render/output';
import type { Setup } from '../rows/setup';
import type { Undo } from '../runtime/timers';

/** An event without its animation and layout, and without the properties that differ from run to run. */
export type RecordedEvent = Omit<
  LogEvent,
  'time' | 'source' | 'id' | 'parent' | 'elapsed' | 'delay' | 'animation' | 'step'
> & {
  /** `'start'` on a step's first line, and its title on its last. */
  step?: 'start' | { title: string };
};

/** A logger's options, except those that choose where it writes, or that would add colour or times. */
export interface RecordOptions
  extends Omit<LoggerOptions, 'stream' | 'renderer' | 'ci' | 'color' | 'timestamps' | 'durations'> {
  /** Records the ready-made `log`, until `restore()`. */
  shared?: boolean | undefined;
}

/** A logger, and what it has logged so far. */
export interface Recording extends Disposable {
  /** The logger to hand to the code under test; with `shared`, the ready-made one. */
  readonly log: UpdatableLogger;
  /** The lines of its plain log. */
  readonly lines: string[];
  /** Its events. */
  readonly events: RecordedEvent[];
  /** Puts the ready-made `log` back as it was. The end of a `using` block does the same. */
  restore(): void;
}

/** Records what is logged, the same in every environment and on every run: no timers, clock, ids or colour. */
export function recordLog({ shared, ...options }: RecordOptions = {}): Recording {
  const lines: string[] = [];
  const events: RecordedEvent[] = [];
  const stream = {
    write(text: string): void {
      for (const line of text.slice(0, -1).split('\n')) lines.push(line);
    },
  };
  const output = new Output(new Destination(new Grouping(new PlainDisplay(stream, false)), { timed: false }));
  output.subscribe((event) => events.push(withoutVaryingParts(event)));
  const forced: Partial<Setup> = {
    output,
    stream,
    renderer: 'events',
    ci: undefined,
    service: undefined,
    inCi: false,
    terminal: undefined,
    relay: undefined,
    color: false,
    words: false,
    timestamps: false,
    durations: Infinity,
  };

  // With all of these options given, no environment variable can change the defaults.
  const own = new UpdatableLogger({
    stream,
    renderer: 'silent',
    level: 'info',
    unicode: true,
    color: false,
    ci: false,
  });
  const recorded = shared ? log : own;
  const origin = originOf(recorded);
  const padding = origin.padding(undefined);
  const defaults = { ...originOf(own).config.settings, ...forced };
  let undoOverride: Undo | undefined = origin.config.override(defaults, forced);
  const restore = (): void => {
    if (!shared || !undoOverride) return;
    undoOverride();
    undoOverride = undefined;
    origin.setPadding(undefined, padding);
  };
  origin.setPadding(undefined, 0);
  try {
    recorded.configure(options);
  } catch (error) {
    restore();
    throw error;
  }
  return { log: recorded, lines, events, restore, [Symbol.dispose]: restore };
}

function withoutVaryingParts(event: LogEvent): RecordedEvent {
  const { time, source, id, parent, elapsed, delay, animation, progress, step, fieldsBelow, ...rest } = event;
  const { rate, eta, ...counted } = progress ?? { position: 0 };
  return {
    ...rest,
    ...(progress && { progress: counted }),
    ...(step && { step: step === 'start' ? step : { title: step.title } }),
  };
}
