/** Why a command is refused: cmd.exe drops all that follows a line break, `--dry-run` included. */
export const LINE_BREAK_FOR_CMD = 'an argument has a line break, at which cmd.exe would cut the command short';

/** A file that cmd.exe runs itself. */
export const BATCH_FILE = /\.(cmd|bat)$/i;

/** In a line for cmd.exe: the first word of each command, and then the rest of that command. */
const CMD_COMMAND = /[\s(@]*("[^"]*"|[^\s"&|]+)(?:\^.|"[^"]*"|[<>]&|[^&|])*/gs;

/** Whether `shell`, as the option of that name gives it, is cmd.exe. */
function isCmd(shell: true | string): boolean {
  return shell === true ? process.platform === 'win32' : /(^|[\\/])cmd(\.exe)?$/i.test(shell);
}

/**
 * Quotes `word` so that the shell passes it on as one literal argument when it follows the text `line`. `find` gives
 * the file that a program's name stands for. Throws for a word that the shell cannot take.
 */
export function quote(
  word: string,
  shell: true | string,
  line: string,
  find: (name: string) => string | undefined,
): string {
  if (/(powershell|pwsh)(\.exe)?$/i.test(`${shell}`)) return `'${word.replace(/['\u2018-\u201b]/g, '$&$&')}'`;
  if (/fish$/.test(`${shell}`)) return `'${word.replace(/['\\]/g, '\\$&')}'`;
  if (!isCmd(shell)) return `'${word.replaceAll("'", "'\\''")}'`;
  if (/[\r\n]/.test(word)) throw new Error(LINE_BREAK_FOR_CMD);
  // Each program splits its own command line. All read \" as a quote, while Go's, such as gh, stop quoting at "".
  const escaped = escapeForCmd(`"${word.replace(/(\\*)"/g, '$1$1\\"').replace(/\\+$/, '$&$&')}"`);
  if (!word.includes('"')) return escaped;
  // A batch file has cmd.exe read its arguments again. That takes \" for the end of the quotes, and would obey a & after it.
  const program = [...line.matchAll(CMD_COMMAND)].at(-1)?.[1] ?? '';
  return BATCH_FILE.test(find(program.replaceAll('"', '')) ?? '') ? escapeForCmd(escaped) : escaped;
}

function escapeForCmd(text: string): string {
  return text.replace(/[()%!^"<>&|]/g, '^$&');
}
