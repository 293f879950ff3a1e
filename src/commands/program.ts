import { wordBoundary } from '../model/cut';
import type { Row } from '../model/row';
import { invalid, notNegative, oneOf } from '../model/validate';
import type { Cleaner } from '../model/value';
import type { Settings } from '../rows/config';
import { logFileForCommand } from '../rows/log-file-variable';
import { askForEvents, askForEventsOn, askForNoEvents } from '../terminal/streams/nesting';
import { hasTerminal } from '../work/interrupt';
import { checkEncoding } from './decoder';
import { environmentWith } from './environment';
import { guardInput } from './input';
import { type CommandOptions, type ExecOptions, FOR_RUN } from './options';

/** A command line with more characters than the first number is cut after about the second, when it serves as a title. */
const MAX_TITLE = 300;
const SHORT_TITLE = 120;

/** What a call of `exec` asks for. */
export interface Command {
  readonly command: string;
  readonly args: readonly string[];
  readonly options: CommandOptions;
}

/** A command, ready to run. */
export interface Program extends Command {
  /** Its whole environment. */
  readonly env: NodeJS.ProcessEnv;
  /** The terminal's file descriptor, if the program is interactive and writes to it directly. */
  readonly terminal: number | undefined;
  /** The variables to add if both its streams go to the pipe that has this descriptor. */
  readonly variablesForPipe: (descriptor: number) => NodeJS.ProcessEnv;
}

/** Validates the arguments of `exec`. The options that commands share with tasks are checked elsewhere. */
export function checkCommand(command: string, args: readonly string[], options: ExecOptions): Command {
  if (typeof command !== 'string' || command === '') throw invalid('command', command, 'the name of a program');
  // The value is not quoted, because it may hold a secret.
  if (!Array.isArray(args))
    throw new TypeError(`Invalid args of type ${typeof args}: expected an array of strings`);
  notNegative('tail', options.tail);
  notNegative('maxBuffer', options.maxBuffer);
  notNegative('killDelay', options.killDelay);
  checkEncoding(options.encoding);
  oneOf('output', options.output ?? 'tail', ['tail', 'keep', 'stream']);
  if (options.onLine !== undefined && typeof options.onLine !== 'function')
    throw invalid('onLine', options.onLine, 'a function');
  checkInput(options);
  guardInput(options.input);
  return { command, args: args.map(String), options };
}

/** The command as a person would type it. Words are redacted first, since quoting can alter a secret. */
export function commandLineOf({ command, args, options }: Command, clean: Cleaner): string {
  return [options.shell ? clean(command) : quoted(clean(command)), ...args.map((word) => quoted(clean(word)))].join(
    ' ',
  );
}

/** The message of a command's row. A long line is cut between words, because a service masks only whole secrets. */
export function titleOf(command: Command, clean: Cleaner): string {
  const { message } = command.options;
  if (message !== undefined && message !== null) return message;
  const title = commandLineOf(command, clean);
  if (title.length <= MAX_TITLE) return title;
  const end = wordBoundary(title, SHORT_TITLE);
  const omitted = title.slice(end).match(/\S+/g)?.length;
  return omitted ? `${title.slice(0, end)} ... (${omitted} more ${omitted === 1 ? 'word' : 'words'})` : title;
}

/** Works out the environment of the command that has this row. */
export function programOf(command: Command, settings: Settings, row: Row): Program {
  const { env, nested, interactive, forceColor } = command.options;
  const terminal = interactive ? settings.terminal : undefined;
  const color = forceColor && settings.color ? colorVariables({ ...process.env, ...env }) : undefined;
  const { level, nestedVariable } = settings.output.requestFor(row, settings);
  // A child of `run` is not told the level: it finds the same one in the variables that it inherits.
  const onlyOnPipe = command.options[FOR_RUN]?.nestsOnOwnPipe;
  // A child that writes directly to the terminal must not write JSON, because we would not see it.
  const events = nested && !onlyOnPipe && !terminal ? askForEvents(nestedVariable) : undefined;
  const variables = {
    ...askForNoEvents(),
    BULLETS_LOG_FILE: logFileForCommand(settings.output, !terminal),
    ...(events && { BULLETS_LEVEL: level }),
    ...color,
    ...env,
    ...events,
    // The command's own streams are pipes. If it uses this library, it has to know that Ctrl-C reaches its commands.
    ...(hasTerminal() && { BULLETS_ON_TERMINAL: '1' }),
  };
  const variablesForPipe = (descriptor: number): NodeJS.ProcessEnv =>
    onlyOnPipe ? askForEventsOn(descriptor, nestedVariable) : {};
  return { ...command, terminal, variablesForPipe, env: environmentWith(variables, command.options) };
}

/** The variables that ask a program for colour, given those that it would have anyway. */
export function colorVariables({ FORCE_COLOR = '', NODE_DISABLE_COLORS }: NodeJS.ProcessEnv): NodeJS.ProcessEnv {
  // 2 and 3 ask for more colours than 1 does. As in Node, the user's own FORCE_COLOR overrides NODE_DISABLE_COLORS.
  const level = /^([123]|true)$/.test(FORCE_COLOR) ? FORCE_COLOR : undefined;
  if (NODE_DISABLE_COLORS && !level) return {};
  // Node prints a warning if either of the last two is set beside FORCE_COLOR.
  return { FORCE_COLOR: level ?? '1', CLICOLOR_FORCE: '1', NO_COLOR: undefined, NODE_DISABLE_COLORS: undefined };
}

function checkInput({ input, retries }: ExecOptions): void {
  if (input === undefined || typeof input === 'string' || ArrayBuffer.isView(input)) return;
  if (typeof input?.pipe !== 'function') throw invalid('input', input, 'a string, a Uint8Array or a Readable');
  if (retries) throw invalid('input', input, 'a string or a Uint8Array, since a retry cannot read a stream again');
}

function quoted(word: string): string {
  return /^[^\s"']+$/.test(word) ? word : `"${word.replaceAll('"', '\\"').replaceAll('\n', '\\n')}"`;
}
