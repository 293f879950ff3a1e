import { existsSync, readFileSync, realpathSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { UsageError } from './usage';
import { findLocalProgram, quoteWord } from './words';

/** `npm:PATTERN ARGS`, where the pattern may be just a name. */
export interface ScriptCall {
  readonly pattern: string;
  readonly args: string;
}

/** For each call, the names of the scripts that it runs, in the order of the nearest package.json. */
export function findScripts(calls: readonly ScriptCall[]): Map<ScriptCall, string[]> {
  const found = new Map<ScriptCall, string[]>();
  if (calls.length === 0) return found;
  const file = findPackageFile(process.cwd());
  const scripts = readScripts(file);
  const names = Object.keys(scripts).filter((name) => typeof scripts[name] === 'string');
  const callers = [process.env.npm_lifecycle_event, process.env.NODE_RUN_SCRIPT_NAME];
  for (const call of calls) {
    const { pattern, args } = call;
    const literals = pattern.split('*').map((literal) => literal.replace(/\W/g, '\\$&'));
    const matcher = new RegExp(`^${literals.join('.*')}$`);
    // `"lint": "bullets-log run npm:lint*"` matches itself, and would start itself without end.
    const isCaller = (name: string): boolean =>
      name !== pattern && callers.includes(name) && `${scripts[name]}`.includes(`npm:${pattern}`);
    const matches = names.filter((name) => matcher.test(name) && !isCaller(name));
    if (matches.length === 0)
      throw new UsageError(`no script matches npm:${pattern}; ${file} has ${names.join(', ') || 'no scripts'}`);
    // A pattern with arguments of its own asks for another run of a script, and so does not repeat one.
    const runsElsewhere = (name: string): boolean =>
      calls.some((other) =>
        other.pattern === name
          ? [other.args, ''].includes(args)
          : other.args === args && found.get(other)?.includes(name),
      );
    found.set(
      call,
      matches.filter((name) => name === pattern || !runsElsewhere(name)),
    );
  }
  const started = [...found.values(), process.env.npm_lifecycle_event].flat();
  const isHook = (name: string): boolean =>
    runsHooks() && started.includes(/^(?:pre|post)(.+)/s.exec(name)?.[1] ?? '');
  for (const [call, matches] of found)
    found.set(
      call,
      matches.filter((name) => name === call.pattern || !isHook(name)),
    );
  return found;
}

/** The command line that runs a script, with the package manager that started this process. */
export function scriptLine(name: string, args: string): string {
  // Without `--` npm takes a script's options for its own. With it, pnpm would pass the `--` on to the script.
  const rest = args && `${packageManager() === 'npm' ? ' --' : ''} ${args}`;
  return `${managerCommand()} run ${quoteWord(name)}${rest}`;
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
