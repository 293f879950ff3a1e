import type { SpinnerName } from 'cli-spinners';

/** Frames, and the milliseconds for each. */
export interface Spinner {
  /** Default 100. */
  readonly interval?: number | undefined;
  /** The frames, in order. */
  readonly frames: string[];
}

/** A colour for the frames. */
export type Color = 'black' | 'red' | 'green' | 'yellow' | 'blue' | 'magenta' | 'cyan' | 'white' | 'gray';

/** Returns the text before the spinner. It is called again for each frame. */
export type PrefixTextGenerator = () => string;

/** Returns the text after the message. It is called again for each frame. */
export type SuffixTextGenerator = () => string;

/** The parts of a spinner's line around its symbol. */
export interface Texts {
  /** The message. */
  readonly text?: string | undefined;
  /** The text before the symbol. */
  readonly prefixText?: string | PrefixTextGenerator | undefined;
  /** The text after the message. */
  readonly suffixText?: string | SuffixTextGenerator | undefined;
}

/** How a spinner looks, and where it writes. */
export interface Options extends Texts {
  /** A name from `spinners`, or frames of your own. Default `'dots'`. */
  readonly spinner?: SpinnerName | Spinner | undefined;
  /** The colour of the frames, or `false` for none. Default `'cyan'`. */
  readonly color?: Color | false | undefined;
  /**
   * Hides the cursor while it spins. Default `false`, unlike in ora: restoring the cursor needs signal listeners, and
   * those make Ctrl-C wait for synchronous work.
   */
  readonly hideCursor?: boolean | undefined;
  /** Spaces before the line. */
  readonly indent?: number | undefined;
  /** Milliseconds a frame, in place of the spinner's own. */
  readonly interval?: number | undefined;
  /** Where to write. By default, the stream of the ready-made `log`. */
  readonly stream?: NodeJS.WritableStream | undefined;
  /** Whether to animate. If not, a start and a result are plain lines. Detected by default. */
  readonly isEnabled?: boolean | undefined;
  /** Writes nothing at all. */
  readonly isSilent?: boolean | undefined;
  /** Throws away what is typed while it spins. Default `true`. */
  readonly discardStdin?: boolean | undefined;
}

/** The line that a spinner leaves. What is left out stays as it is. */
export interface PersistOptions extends Texts {
  /** The symbol in place of the frame. Default a space. */
  readonly symbol?: string | undefined;
}

/** How a promise's spinner looks and ends. */
export interface PromiseOptions<T> extends Options {
  /** The message after a success. */
  successText?: string | ((result: T) => string) | undefined;
  /** The message after a failure. */
  failText?: string | ((error: unknown) => string) | undefined;
  /** The symbol after a success. */
  successSymbol?: string | undefined;
  /** The symbol after a failure. */
  failSymbol?: string | undefined;
}

/** A spinner with ora's interface. */
export interface Ora {
  /** The message. */
  text: string;
  /** The text before the symbol. */
  prefixText: string | PrefixTextGenerator;
  /** The text after the message. */
  suffixText: string | SuffixTextGenerator;
  /** The colour of the frames. */
  color: Color | false | undefined;
  /** Spaces before the line. */
  indent: number;
  /** Its frames. */
  get spinner(): Spinner;
  /** Takes frames, or their name. */
  set spinner(spinner: SpinnerName | Spinner);
  /** Whether it animates now. */
  readonly isSpinning: boolean;
  /** Whether it animates once started. */
  isEnabled: boolean;
  /** Whether it writes nothing. */
  isSilent: boolean;
  /** Milliseconds a frame. */
  interval: number;
  /** Where it writes, as on ora 5. It is always set, and optional only so that ora's own spinners fit this type. */
  readonly stream?: NodeJS.WritableStream;
  /** Starts it, also after it has ended. */
  start(text?: string): this;
  /** Stops it, and leaves no line. */
  stop(): this;
  /** Leaves a line with `✔`. */
  succeed(text?: string): this;
  /** Leaves a line with `✖`. */
  fail(text?: string): this;
  /** Leaves a line with `⚠`. */
  warn(text?: string): this;
  /** Leaves a line with `ℹ`. */
  info(text?: string): this;
  /** Leaves a line with a symbol of your own. */
  stopAndPersist(options?: PersistOptions): this;
  /** Takes it off the screen until its next frame. */
  clear(): this;
  /** Draws it now. */
  render(): this;
  /** Its line with the present frame, for drawing it yourself. */
  frame(): string;
}
