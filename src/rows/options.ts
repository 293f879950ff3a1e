import type { AnimationName } from '../format/animation';
import type { ThemeName } from '../format/theme';
import type { Renderer } from '../model/event';
import type { Level } from '../model/level';
import type { BarStyle, Unit } from '../model/meter';
import type { Animation, Bullets, CiName, ColorName, Theme } from '../model/style';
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

/** How a spinner looks and ends. */
export interface SpinnerOptions {
  /** An animation's name, or frames of your own. Default `'dots'`. */
  animation?: AnimationName | Animation | undefined;
  /** The colour of the frames and of the bar, or `false` for none. */
  color?: ColorName | false | undefined;
  /** Finishes the row when it aborts. */
  signal?: AbortSignal | undefined;
  /** Milliseconds before the row first shows. */
  delay?: number | undefined;
  /** The running row, from `{spinner} {msg} {bar} {bar:30} {pos} {total} {pct} {rate} {eta} {elapsed}`. */
  template?: string | undefined;
}

/** What a bar counts, and how it looks. */
export interface ProgressOptions extends SpinnerOptions {
  /** How much there is to do, if that is known. */
  total?: number | undefined;
  /** How much was done before; it does not count toward the rate. */
  initial?: number | undefined;
  /** `'bytes'`, `'duration'` (milliseconds), `'%'`, a noun, or a function that formats a value. */
  unit?: Unit | undefined;
  /** The look of the bar. Default `'line'`. */
  style?: BarStyle | undefined;
}

/** A `Task`, as the option `parent` takes it. */
export interface ParentTask {
  /** Aborts when its attempt has failed. */
  readonly signal: AbortSignal;
  /** Which attempt it is, from 1. */
  readonly attempt: number;
}

/** How a task runs. */
export interface TaskOptions extends ProgressOptions {
  /** Milliseconds that each attempt may take. */
  timeout?: number | undefined;
  /** Further attempts after a failure. Default 0. */
  retries?: number | undefined;
  /** Milliseconds between attempts. Default 0. */
  retryDelay?: number | undefined;
  /** On success, hides the children that can still be rewritten, except for warnings and failures. */
  collapse?: boolean | undefined;
  /** Its success leaves no line, in any renderer but JSON. */
  transient?: boolean | undefined;
  /** What finishes inside it waits, and is printed as one block when it ends. */
  grouped?: boolean | undefined;
  /** Asked after each failed attempt that could be retried. `false` makes the failure final. Default: retry, unless Ctrl-C was the cause. */
  retryIf?: ((error: unknown, attempt: number) => unknown) | undefined;
  /** Undoes the task's work once it has finally failed or been cancelled. It is awaited before the task rejects. */
  rollback?: ((error: unknown) => unknown) | undefined;
  /** The task that it is shown under and cancelled with, or `null` for none. Default: the one that the caller is inside. */
  parent?: ParentTask | null | undefined;
}

/** How a command runs. */
export interface ExecOptions extends TaskOptions {
  /** The row's message. Default: the command line. */
  message?: string | undefined;
  /** The folder to run in. */
  cwd?: string | URL | undefined;
  /** Variables to add to this process's; `undefined` removes one. */
  env?: Record<string, string | undefined> | undefined;
  /** Lines of output that roll under the row. Default 5. */
  tail?: number | undefined;
  /** Bytes of stdout and stderr together after which the command is ended. Default 16 MiB. */
  maxBuffer?: number | undefined;
  /** The output's encoding, as `TextDecoder` names it. Default: UTF-8, unless it begins with a byte-order mark. */
  encoding?: string | undefined;
  /** Shows the rows of a child that uses this library under the command's own. */
  nested?: boolean | undefined;
  /** `'tail'` rolls the last lines, `'keep'` also prints all at the end, `'stream'` logs each as it comes. */
  output?: 'tail' | 'keep' | 'stream' | undefined;
  /** Sends both streams through one pipe, so that their order is exact. All is returned as `stdout`. */
  merge?: boolean | undefined;
  /** Gives the command the terminal and stdin, one such command at a time. For those that may ask a question. */
  interactive?: boolean | undefined;
  /** Runs the command in a shell: the system's, or this one. Arguments stay text. */
  shell?: boolean | string | undefined;
  /** What the command reads from its standard input. */
  input?: string | Uint8Array | NodeJS.ReadableStream | undefined;
  /** With `false`, an exit code other than 0 resolves, and is not shown as a failure. */
  reject?: boolean | undefined;
  /** Looks for programs in `node_modules/.bin` first, from `cwd` upward. */
  preferLocal?: boolean | undefined;
  /** Asks the command for colour, if this logger shows colour. */
  forceColor?: boolean | undefined;
  /** Milliseconds between asking the command to end and killing it. Default 1,000, and 15,000 after an interrupt. */
  killDelay?: number | undefined;
  /** With `false`, no output is returned and `maxBuffer` does not apply. */
  capture?: boolean | undefined;
}
