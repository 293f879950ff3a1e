import type { AnimationName } from '../format/animation';
import type { ThemeName } from '../format/theme';
import type { Renderer } from '../model/event';
import type { Level } from '../model/level';
import type { BarStyle, Unit } from '../model/meter';
import type { Animation, Bullets, ColorName, Theme } from '../model/style';
import type { TerminalRenderer } from '../render/display';
import type { RendererName } from '../render/select';
import type { OutputStream } from '../terminal/streams/stream';

/** How a logger is set up. An option wins over a variable, and a variable over detection. */
export interface LoggerOptions {
  /** Where to write. Default `process.stderr`. */
  stream?: OutputStream;
  /** The least level that is shown. Default `'info'`. */
  level?: Level;
  /** How to show it. Default `'auto'`: live on a terminal, plain elsewhere. */
  renderer?: RendererName | Renderer | TerminalRenderer;
  /** Whether to use colour. Detected by default. */
  color?: boolean;
  /** Whether to use more than ASCII for bullets, frames and bars. Detected by default. */
  unicode?: boolean;
  /** `✓`, `✗`, `⚠` and `○` in place of `•`. */
  specialBullets?: boolean;
  /** Symbols of your own, by level or `'success'`. */
  bullets?: Bullets;
  /** A theme's name, or what differs from the default theme. */
  theme?: ThemeName | Theme;
  /** Cells in a bar, held to 5–100. Default 20. */
  progressBarWidth?: number;
  /** Strips colours and links from the caller's text too. */
  sanitizeInput?: boolean;
  /** Local `HH:MM:SS` before each line. */
  timestamps?: boolean;
  /** Makes room for other writes to the terminal, and for children that inherit it. Default `true`. */
  intercept?: boolean;
  /** Hides the cursor while rows animate. Signals then wait for synchronous work to end. */
  hideCursor?: boolean;
  /** Spinners, bars and tasks inside more tasks than this show only their warnings and failures. */
  maxDepth?: number;
  /** Secrets to show as `***`. Empty and missing ones are passed over. */
  redact?: string | Iterable<string | undefined>;
  /** Keeps rows moving while the main thread is blocked, at the cost of a second thread. */
  keepSpinning?: boolean;
  /** Shows overall progress on the terminal's tab. Signals then wait for synchronous work to end. */
  taskbar?: boolean;
}

/** How a spinner looks and ends. */
export interface SpinnerOptions {
  /** An animation's name, or frames of your own. Default `'dots'`. */
  animation?: AnimationName | Animation;
  /** The colour of the frames, or `false` for none. */
  color?: ColorName | false;
  /** Finishes the row when it aborts. */
  signal?: AbortSignal;
  /** Milliseconds before the row first shows. */
  delay?: number;
  /** The running row, from `{spinner} {msg} {bar} {bar:30} {pos} {total} {pct} {rate} {eta} {elapsed}`. */
  template?: string;
}

/** What a bar counts, and how it looks. */
export interface ProgressOptions extends SpinnerOptions {
  /** How much there is to do, if that is known. */
  total?: number;
  /** How much was done before; it does not count toward the rate. */
  initial?: number;
  /** `'bytes'`, `'duration'` (milliseconds), a noun, or a function that words a value. */
  unit?: Unit;
  /** The look of the bar. Default `'blocks'`. */
  style?: BarStyle;
}

/** How a task runs. */
export interface TaskOptions extends ProgressOptions {
  /** Milliseconds that each attempt may take. */
  timeout?: number;
  /** Further attempts after a failure. Default 0. */
  retries?: number;
  /** Milliseconds between attempts. Default 0. */
  retryDelay?: number;
  /** On success, hides the children that can still be rewritten, except for warnings and failures. */
  collapse?: boolean;
}

/** How a command runs. */
export interface ExecOptions extends TaskOptions {
  /** The row's message. Default: the command line. */
  message?: string;
  /** The folder to run in. */
  cwd?: string | URL;
  /** Variables to add to this process's; `undefined` removes one. */
  env?: Record<string, string | undefined>;
  /** Lines of output that roll under the row. Default 5. */
  tail?: number;
  /** Bytes of stdout and stderr together after which the command is ended. Default 16 MiB. */
  maxBuffer?: number;
  /** The output's encoding, as `TextDecoder` names it. Default: UTF-8, or UTF-16 where that is evident. */
  encoding?: string;
  /** Shows the rows of a child that uses this library under the command's own. */
  nested?: boolean;
}
