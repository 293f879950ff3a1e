import { existsSync, readFileSync, realpathSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { UsageError } from './usage';
import { findLocalProgram, quoteWord } from './words';

/** `npm:PATTERN ARGS`, where the pattern may be just a name. */
interface Call {
  readonly pattern: string;
  readonly args: string;
}

/** A script that a call has matched. */
interface Match extends Call {
  readonly name: string;
}

const CALL = /^\s*npm:(\S*)\s*(?:--(?:\s+|$))?(.*)/s;

/** Replaces each `npm:PATTERN ARGS` with the commands for its scripts. Any other line is one command. */
export function expandScripts(lines: readonly string[]): { line: string; name?: string }[] {
  const matchesByLine = lines.map((line) => {
    const [, pattern, args = ''] = CALL.exec(line) ?? [];
    return pattern === undefined ? undefined : matchesOf({ pattern, args });
  });
  const all = matchesByLine.flatMap((matches) => matches ?? []);
  const started = [...all.map(({ name }) => name), process.env.npm_lifecycle_event];
  const isWanted = (match: Match): boolean =>
    match.name === match.pattern || !(isRepeat(match, all) || isHook(match.name, started));
  return lines.flatMap((line, index) => matchesByLine[index]?.filter(isWanted).map(scriptCommand) ?? { line });
}

/** The scripts that a call matches, in the order of the nearest package.json. Throws a `UsageError` if there is none. */
function matchesOf({ pattern, args }: Call): Match[] {
  const file = findPackageFile(process.cwd());
  const scripts = readScripts(file);
  const names = Object.keys(scripts).filter((name) => typeof scripts[name] === 'string');
  const literals = pattern.split('*').map((literal) => literal.replace(/\W/g, '\\$&'));
  const matcher = new RegExp(`^${literals.join('.*')}$`);
  const callers = [process.env.npm_lifecycle_event, process.env.NODE_RUN_SCRIPT_NAME];
  // `"lint": "bullets-log run npm:lint*"` matches itself, and would start itself without end.
  const isCaller = (name: string): boolean =>
    name !== pattern && callers.includes(name) && `${scripts[name]}`.includes(`npm:${pattern}`);
  const matching = names.filter((name) => matcher.test(name) && !isCaller(name));
  if (matching.length === 0)
    throw new UsageError(`no script matches npm:${pattern}; ${file} has ${names.join(', ') || 'no scripts'}`);
  return matching.map((name) => ({ name, pattern, args }));
}

/**
 * Whether a pattern's match runs already, because a call names it or an earlier pattern has matched it. A pattern with
 * other arguments of its own asks for another run.
 */
function isRepeat(match: Match, all: readonly Match[]): boolean {
  const sameScript = all.filter(({ name }) => name === match.name);
  const isNamed = sameScript.some(({ name, pattern, args }) => name === pattern && [args, ''].includes(match.args));
  return isNamed || sameScript.find(({ args }) => args === match.args) !== match;
}

/** Whether the manager will run this script by itself, before or after one of those that are started. */
function isHook(name: string, started: readonly (string | undefined)[]): boolean {
  return runsHooks() && started.includes(/^(?:pre|post)(.+)/s.exec(name)?.[1] ?? '');
}

/** The command that runs a script, with the package manager that started this process. */
function scriptCommand({ name, args }: Match): { line: string; name: string } {
  // Without `--` npm takes a script's options for its own. With it, pnpm would pass the `--` on to the script.
  const rest = args && `${packageManager() === 'npm' ? ' --' : ''} ${args}`;
  return { line: `${managerCommand()} run ${quoteWord(name)}${rest}`, name };
}

/** What starts the package manager. The `PATH` may lack it, or have another version under its name. */
export function managerCommand(): string {
  const manager = packageManager();
  const { npm_execpath: file = '' } = process.env;
  if (!basename(file).startsWith(manager) || !existsSync(file)) return manager;
  const onPath = findLocalProgram(manager);
  if (onPath && realpathSync(onPath) === realpathSync(file)) return manager;
  const words = /\.[cm]?js$/.test(file) ? [process.execPath, file] : [file];
  // cmd.exe finds a program only behind quotes that are not escaped. A path on Windows cannot hold any.
  return words.map((word) => (process.platform === 'win32' ? `"${word}"` : quoteWord(word))).join(' ');
}

/** Each package manager names itself in its user agent. */
function packageManager(): string {
  return /^(pnpm|yarn|bun)\//.exec(process.env.npm_config_user_agent ?? '')?.[1] ?? 'npm';
}

/** Whether the manager runs `preNAME` and `postNAME` around a script. Yarn 2 and later do not, nor pnpm before 9. */
function runsHooks(): boolean {
  const { npm_config_user_agent: agent = '', npm_config_enable_pre_post_scripts: setting } = process.env;
  if (packageManager() === 'pnpm')
    return setting === undefined ? !/^pnpm\/[6-8]\./.test(agent) : setting === 'true';
  return packageManager() === 'npm'
    ? process.env.npm_config_ignore_scripts !== 'true'
    : !/^yarn\/(?!1\.)/.test(agent);
}

function findPackageFile(folder: string): string {
  const file = join(folder, 'package.json');
  if (existsSync(file)) return file;
  if (folder !== dirname(folder)) return findPackageFile(dirname(folder));
  throw new UsageError(`npm:NAME needs a package.json, and there is none in ${process.cwd()} or above it`);
}

function readScripts(file: string): Record<string, unknown> {
  try {
    // TextDecoder drops a byte-order mark, which npm accepts and JSON.parse does not.
    return Object(JSON.parse(new TextDecoder().decode(readFileSync(file)))?.scripts);
  } catch (error) {
    throw new UsageError(`cannot read ${file} as JSON in UTF-8: ${(error as Error).message}`);
  }
}
