import { type ParseArgsConfig, parseArgs } from 'node:util';

/** What `--help` prints. */
export const HELP = `Usage:
  bullets-log run [OPTIONS] COMMAND... [-- WORD...]
  bullets-log replay [FILE]
  bullets-log info|warn|error|success MESSAGE [KEY=VALUE...]

run      Runs each COMMAND in a shell, with node_modules/.bin on the path,
         and exits with the code of the first that fails.
         A command's stdin is empty, except with -p, --until, --race and -i.
         A job that a finished command has started with & is left running.
           npm:NAME          a script of package.json; * matches several
           {@}               in a command: the words after --
           -j, --jobs N      how many run at a time (default 1)
           -k, --keep-going  run the rest after a failure
           -p, --parallel    for servers and watchers: start all at once, keep
                             stdin open, and show each line behind its name
           --until NAME      start all at once, and end when this one does
           --race            start all at once; the first to end ends the rest
           -i, --interactive give each the terminal and stdin, one at a time
           -n, --names A,B   names for the commands, in order
           -v, --verbose     show all output as it comes
           --color           ask the commands for colour
           --timeout TIME    for each attempt: 90s, 5m, 1h30m
           --retries N       further attempts after a failure
replay   Shows a JSON recording, or standard input as it arrives, and its summary.
info...  Logs one line, to stderr.

  -h, --help     this text
  --version      the version
`;

/** A wrong call, or a file that cannot be read. It ends the command with its message and code 2. */
export class UsageError extends Error {}

/** Thrown when the arguments hold `--help`. `main` catches it and prints the help. */
export class HelpWanted extends Error {}

/** Parses the arguments of a subcommand. Throws a `UsageError` for a wrong option, and `HelpWanted` for `--help`. */
export function parse<Options extends NonNullable<ParseArgsConfig['options']>>(
  args: string[],
  options: Options,
): ReturnType<typeof parseArgs<{ options: Options; allowPositionals: true; tokens: true }>> {
  const { tokens } = parseArgs({ args, options, strict: false, tokens: true });
  if (tokens.some((token) => token.kind === 'option' && ['h', 'help'].includes(token.name))) throw new HelpWanted();
  try {
    return parseArgs({ args, options, allowPositionals: true, tokens: true });
  } catch (error) {
    // Node's own message goes on with advice that takes several lines.
    throw new UsageError((error as Error).message.split(/\.\s/, 1)[0]);
  }
}

/** Reads an option's value as a whole number. Throws a `UsageError` if it is none, or is below `least`. */
export function parseCount(option: string, text: string | undefined, least: number): number | undefined {
  if (text === undefined) return undefined;
  if (/^\d+$/.test(text) && Number(text) >= least) return Number(text);
  throw new UsageError(`${option} takes a whole number of ${least} or more, not ${JSON.stringify(text)}`);
}

const UNITS: Record<string, number> = { ms: 1, s: 1000, m: 60_000, h: 3_600_000 };
const PART = /(\d+(?:\.\d+)?)(ms|s|m|h)/g;

/** Reads `90s`, `5m` or `1h30m` as milliseconds. A bare number is refused, since it could mean seconds or milliseconds. */
export function parseDuration(option: string, text: string | undefined): number | undefined {
  if (text === undefined) return undefined;
  if (text === '' || text.replace(PART, '') !== '') {
    throw new UsageError(`${option} takes a time such as 500ms, 90s, 5m or 1h30m, not ${JSON.stringify(text)}`);
  }
  return [...text.matchAll(PART)].reduce(
    (sum, [, amount, unit = '']) => sum + Number(amount) * (UNITS[unit] ?? 0),
    0,
  );
}
