import { accessSync, statSync } from 'node:fs';
import { delimiter, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Program } from './program';

/** The exit codes of cmd.exe for a program that it cannot find. */
const NOT_RECOGNIZED = [1, 9009];

/** Why a command is refused: cmd.exe drops all that follows a line break, `--dry-run` included. */
export const LINE_BREAK_FOR_CMD = 'an argument has a line break, at which cmd.exe would cut the command short';

/** `env` with each name in the case that this process has it. Given `Path` and `PATH`, Node would pass only one on. */
export function withInheritedNames(env: NodeJS.ProcessEnv): NodeJS.ProcessEnv {
  const inherited = new Map(Object.keys(process.env).map((name) => [name.toUpperCase(), name]));
  return Object.fromEntries(
    Object.entries(env).map(([name, value]) => [inherited.get(name.toUpperCase()) ?? name, value]),
  );
}

/** Throws for a line break that would go through cmd.exe. */
export function refuseLineBreaks(program: Program): void {
  if (program.args.some((arg) => /[\r\n]/.test(arg)) && /\.(cmd|bat)$/i.test(locate(program) ?? '')) {
    throw new Error(LINE_BREAK_FOR_CMD);
  }
}

/** Whether the program did not exist. tinyexec hands an unknown name to cmd.exe, so there is no ENOENT, only a code. */
export function wasMissing(program: Program, exitCode: number | null): boolean {
  return !program.options.shell && NOT_RECOGNIZED.includes(exitCode ?? 0) && locate(program) === undefined;
}

/** The file that Windows would run. */
function locate({ command, env, options: { cwd } }: Program): string | undefined {
  const listIn = (name: string): string[] | undefined =>
    Object.entries(env)
      .findLast(([key]) => key.toUpperCase() === name)?.[1]
      ?.split(delimiter);
  const base = cwd instanceof URL ? fileURLToPath(cwd) : (cwd ?? '.');
  const folders = ['.', ...(listIn('PATH') ?? [])].map((folder) =>
    resolve(base, folder.replaceAll('"', ''), command),
  );
  const extensions = listIn('PATHEXT') ?? ['.EXE', '.CMD', '.BAT', '.COM'];
  // npm puts a shell script without an extension beside each .cmd, so a name without one is tried last.
  return [...folders.flatMap((path) => extensions.map((extension) => path + extension)), ...folders].find(isFile);
}

function isFile(path: string): boolean {
  try {
    accessSync(path);
  } catch {
    // There is nothing at this path.
    return false;
  }
  try {
    return statSync(path).isFile();
  } catch {
    // A program from the Store, such as winget, exists and runs, but `statSync` throws EACCES for it.
    return true;
  }
}
