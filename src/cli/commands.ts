import { expandScripts, managerCommand } from './scripts';
import { UsageError } from './usage';
import { quoteWord } from './words';

/** One command of `bullets-log run`. */
export interface Command {
  /** What the shell runs. */
  readonly line: string;
  /** What to show in place of the line: a name from `--names`, or the name of a script. */
  readonly name?: string | undefined;
}

/** `{@}`, but not the shell's own `${@}`. */
const PLACEHOLDER = /(?<!\$)\{@\}/;
/** The parts of a command in which quotes lose their meaning: an escape, a quoted string, a here-document. */
const QUOTED = process.platform === 'win32' ? /"[^"]*"/ : /\\.|'[^']*'|"(?:\\.|[^"\\])*"|`[^`]*`|<<.*/;
const TOKEN = new RegExp(`${QUOTED.source}|${PLACEHOLDER.source}`, 'gs');

/** The commands that the arguments stand for. `after` is what follows `--`, if that is there. Throws a `UsageError`. */
export function readCommands(
  before: string[],
  after: string[] | undefined,
  nameList: string | undefined,
): Command[] {
  const takesWords = before.some((argument) => PLACEHOLDER.test(argument));
  const lines = takesWords ? before.map((argument) => insertWords(argument, after)) : before.concat(after ?? []);
  if (lines.length === 0) throw new UsageError('run needs a command');
  if (lines.some((line) => line.trim() === '')) throw new UsageError('run was given an empty command');
  const commands = expandScripts(lines);
  const names = nameList?.split(',') ?? [];
  if (names.length > commands.length)
    throw new UsageError(`--names has ${names.length} names, but there are only ${commands.length} commands`);
  return commands.map(({ line, name }, index) => ({ line, name: names[index]?.trim() || name }));
}

/** A command's name. One without a name goes by its line. */
export function titleOf({ name, line }: Command): string {
  return name ?? line;
}

/** The command with this title. Throws a `UsageError` unless there is exactly one. */
export function commandNamed(wanted: string, commands: readonly Command[]): Command {
  const [first, second] = commands.filter((command) => titleOf(command) === wanted);
  if (first && !second) return first;
  const names = commands.map(titleOf).join(', ');
  throw new UsageError(
    `${second ? 'several commands are' : 'no command is'} named ${JSON.stringify(wanted)}: there are ${names}`,
  );
}

/** Replaces each `{@}` with the words, quoted for the shell. Quotes right around it are dropped. */
function insertWords(line: string, words: string[] | undefined): string {
  return line.replace(TOKEN, (token, offset: number) => {
    // Without `--`, one in quotes is the command's own text. npm-run-all and concurrently use `{@}` too.
    if (!words) return token === '{@}' ? '' : token;
    const before = line.slice(0, offset).replace(/^\s*npm:/, () => `${managerCommand()} `);
    if (/^(["']?)\{@\}\1$/.test(token)) return words.map((word) => quoteWord(word, before)).join(' ');
    if (!PLACEHOLDER.test(token)) return token;
    throw new UsageError(`the words for {@} cannot be kept as text inside ${token}; put {@} outside the quotes`);
  });
}
