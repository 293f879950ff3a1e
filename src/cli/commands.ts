import { findScripts, packageManager } from './scripts';
import { UsageError } from './usage';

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
  const commands = lines.flatMap(expandScripts);
  const names = nameList?.split(',') ?? [];
  if (names.length > commands.length)
    throw new UsageError(`--names has ${names.length} names, but there are only ${commands.length} commands`);
  return commands.map(({ line, name }, index) => ({ line, name: names[index]?.trim() || name }));
}

/** Replaces each `{@}` with the words, quoted for the shell. Quotes right around it are dropped. */
function insertWords(line: string, words: string[] | undefined): string {
  return line.replace(TOKEN, (token) => {
    // Without `--`, one in quotes is the command's own text. npm-run-all and concurrently use `{@}` too.
    if (!words) return token === '{@}' ? '' : token;
    if (/^(["']?)\{@\}\1$/.test(token)) return words.map(quote).join(' ');
    if (!PLACEHOLDER.test(token)) return token;
    throw new UsageError(`the words for {@} cannot be kept as text inside ${token}; put {@} outside the quotes`);
  });
}

/** The commands for `npm:NAME ARGUMENTS`. Any other line is one command. */
function expandScripts(line: string): Command[] {
  const [, pattern, rest] = /^\s*npm:(\S*)\s*(?:--(?:\s+|$))?(.*)/s.exec(line) ?? [];
  if (pattern === undefined) return [{ line }];
  const manager = packageManager();
  // Without `--` npm takes a script's options for its own. With it, pnpm would pass the `--` on to the script.
  const args = rest ? `${manager === 'npm' ? ' --' : ''} ${rest}` : '';
  return findScripts(pattern).map((name) => ({ line: `${manager} run ${quote(name)}${args}`, name }));
}

/** Quotes a word for the system's shell. `exec` quotes its `args` too, but can only put them at the end of a line. */
function quote(word: string): string {
  // A plain word stays as it is, since the command line is also shown to the user.
  if (/^[\w./:@+-]+$/.test(word)) return word;
  if (process.platform !== 'win32') return `'${word.replaceAll("'", "'\\''")}'`;
  if (/[\r\n]/.test(word)) throw new UsageError('cmd.exe cannot take a word with a line break');
  // First for the program, which splits its own command line, and then for cmd.exe.
  return `"${word.replace(/(\\*)("|$)/g, '$1$1$2$2')}"`.replace(/[()%!^"<>&|]/g, '^$&');
}
