import { existsSync } from 'node:fs';
import { delimiter, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

/**
 * Whether Windows would find a program. The spawner hands an unknown name to cmd.exe, whose exit code 1 for
 * "not recognized" cannot be told from a program's own.
 */
export function existsOnWindows(command: string, cwd: string | URL | undefined, env: NodeJS.ProcessEnv): boolean {
  // Windows does not mind the case of a variable's name.
  const listIn = (name: string): string[] | undefined =>
    Object.entries({ ...process.env, ...env })
      .findLast(([key]) => key.toUpperCase() === name)?.[1]
      ?.split(delimiter);
  const base = cwd instanceof URL ? fileURLToPath(cwd) : (cwd ?? '.');
  const extensions = ['', ...(listIn('PATHEXT') ?? ['.EXE', '.CMD', '.BAT', '.COM'])];
  return ['.', ...(listIn('PATH') ?? [])].some((folder) =>
    extensions.some((extension) => existsSync(resolve(base, folder.replaceAll('"', ''), command + extension))),
  );
}
