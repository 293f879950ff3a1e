import type { OptionNames } from '../rows/option-names';
import type { RowControl } from '../rows/row-control';
import { TASK_OPTIONS, type TaskOptions } from '../tasks/options';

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
  /** Gets each line as it comes, without colours and not redacted. If it throws, the command is ended and rejects. */
  onLine?: ((line: string, stream: 'stdout' | 'stderr') => unknown) | undefined;
}

/** The key of the options that only `bullets-log run` can set. */
export const FOR_RUN: unique symbol = Symbol('run');

/** `ExecOptions` with what `bullets-log run` adds. */
export interface CommandOptions extends ExecOptions {
  [FOR_RUN]?: {
    /** Limits `nested` to the pipe that we give the command. What it logs into a file or another pipe stays text. */
    readonly nestsOnOwnPipe?: boolean;
    /** Gives the command a stdin that stays open and empty, because watchers quit when theirs ends. */
    readonly holdsStdin?: boolean;
    /** What stands before each streamed line, in place of the gutter. */
    readonly prefix?: string;
    /** Gets the command's row before it is shown. */
    readonly onStart?: (control: RowControl) => void;
  };
}

/** The options of a command. */
export const EXEC_OPTIONS: OptionNames<ExecOptions> = {
  ...TASK_OPTIONS,
  message: 1,
  cwd: 1,
  env: 1,
  tail: 1,
  maxBuffer: 1,
  encoding: 1,
  nested: 'switch',
  output: 1,
  merge: 'switch',
  capture: 'switch',
  interactive: 'switch',
  shell: 1,
  input: 1,
  reject: 'switch',
  preferLocal: 'switch',
  forceColor: 'switch',
  killDelay: 1,
  onLine: 1,
};
