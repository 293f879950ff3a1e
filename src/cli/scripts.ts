import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { UsageError } from './usage';

/** The names of the scripts that `pattern` matches, in the order of the nearest package.json. Throws if none does. */
export function findScripts(pattern: string): string[] {
  const file = findPackageFile(process.cwd());
  const scripts = readScripts(file);
  const names = Object.keys(scripts).filter((name) => typeof scripts[name] === 'string');
  const literals = pattern.split('*').map((literal) => literal.replace(/\W/g, '\\$&'));
  const matcher = new RegExp(`^${literals.join('.*')}$`);
  // `"lint": "bullets-log run npm:lint*"` matches itself, and would start itself without end.
  const isCaller = (name: string): boolean =>
    name !== pattern && name === process.env.npm_lifecycle_event && `${scripts[name]}`.includes(`npm:${pattern}`);
  const matches = names.filter((name) => matcher.test(name) && !isCaller(name));
  if (matches.length > 0) return matches;
  throw new UsageError(`no script matches npm:${pattern}; ${file} has ${names.join(', ') || 'no scripts'}`);
}

/** The package manager that started this process, or npm. Each of them names itself in its user agent. */
export function packageManager(): string {
  return /^(pnpm|yarn|bun)\//.exec(process.env.npm_config_user_agent ?? '')?.[1] ?? 'npm';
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
