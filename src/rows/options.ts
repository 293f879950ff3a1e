import type { ThemeName } from '../format/theme';
import type { Renderer } from '../model/event';
import type { Level } from '../model/level';
import type { Bullets, CiName, Theme } from '../model/style';
import type { TerminalRenderer } from '../render/display';
import type { RendererName } from '../render/select';
import type { OutputStream } from '../terminal/streams/stream';

/** How a logger is set up. An option wins over a variable, and a variable over detection. */
export interface LoggerOptions {
  /** Where to write. Default `process.stderr`. */
  stream?: OutputStream | undefined;
  /** The lowest level that is shown. Default `'info'`. */
  level?: Level | undefined;
  /** How to show it. Default `'auto'`: live on a terminal, plain elsewhere. */
  renderer?: RendererName | Renderer | TerminalRenderer | undefined;
  /** Whether to use colour. Detected by default. */
  color?: boolean | undefined;
  /** Whether to use more than ASCII for bullets, frames and bars. Detected by default. */
  unicode?: boolean | undefined;
  /** `✓`, `✗`, `⚠` and `○` in place of `•`. */
  specialBullets?: boolean | undefined;
  /** Symbols of your own, by level or `'success'`. */
  bullets?: Bullets | undefined;
  /** A theme's name, or what differs from the default theme. */
  theme?: ThemeName | Theme | undefined;
  /** Cells in a bar, clamped to between 5 and 100. Default 20. */
  progressBarWidth?: number | undefined;
  /** Strips colours and links from the caller's text too. */
  sanitizeInput?: boolean | undefined;
  /** Local `HH:MM:SS` before each line. */
  timestamps?: boolean | undefined;
  /** A row that ran longer than this many milliseconds shows its `duration` on its final line. Default 10,000. */
  durations?: number | boolean | undefined;
  /** Moves running rows out of the way of other writes to the terminal, and of children that inherit it. Default `true`. */
  intercept?: boolean | undefined;
  /** Hides the cursor while rows animate. Signals then wait for synchronous work to end. */
  hideCursor?: boolean | undefined;
  /** Throws away what is typed while rows animate, so that Enter leaves no stale row. */
  discardInput?: boolean | undefined;
  /** The CI service whose folds and annotations to write, or `false` for none. Detected for stdout and stderr. */
  ci?: CiName | false | undefined;
  /** Spinners, bars and tasks inside more tasks than this show only their warnings and failures. */
  maxDepth?: number | undefined;
  /** Secrets to show as `***`. Empty and missing ones are ignored. */
  redact?: string | Iterable<string | undefined> | undefined;
  /** Keeps rows moving while the main thread is blocked, at the cost of a second thread. */
  keepSpinning?: boolean | undefined;
  /** Shows overall progress on the terminal's tab. Signals then wait for synchronous work to end. */
  taskbar?: boolean | undefined;
}
