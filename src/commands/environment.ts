import { accessSync, constants, statSync } from 'node:fs';
import { delimiter, dirname, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { ExecOptions } from './options';

type Variables = NodeJS.ProcessEnv;

/** This process's variables with `added`, and with the `PATH` that `preferLocal` asks for. */
export function environmentWith(added: Variables, { cwd, preferLocal }: ExecOptions): Variables {
  const env = { ...process.env };
  for (const [name, value] of Object.entries(added)) env[spelledAsIn(env, name)] = value;
  const path = spelledAsIn(env, 'PATH');
  if (preferLocal) env[path] = [...localFolders(folderOf(cwd)), env[path] || []].flat().join(delimiter);
  return env;
}

/** The file that the system would run for `name`, if there is one. */
export function findProgram(name: string, env: Variables, cwd?: string | URL): string | undefined {
  const listIn = (variable: string): string[] | undefined => env[spelledAsIn(env, variable)]?.split(delimiter);
  const inFolders = (folders: string[]): string[] => folders.map((folder) => resolve(folderOf(cwd), folder, name));
  const path = listIn('PATH') ?? [];
  if (process.platform !== 'win32') return inFolders(name.includes('/') ? ['.'] : path).find(isProgram);
  const bare = inFolders(['.', ...path].map((folder) => folder.replaceAll('"', '')));
  const extensions = listIn('PATHEXT') ?? ['.EXE', '.CMD', '.BAT', '.COM'];
  // npm puts a shell script without an extension beside each .cmd, so a name without one is tried last.
  return [...bare.flatMap((file) => extensions.map((extension) => file + extension)), ...bare].find(isProgram);
}

/** Windows ignores letter case in variable names. Given both `Path` and `PATH`, Node would pass only one on. */
function spelledAsIn(env: Variables, name: string): string {
  if (process.platform !== 'win32') return name;
  return Object.keys(env).find((key) => key.toUpperCase() === name.toUpperCase()) ?? name;
}

function folderOf(cwd: string | URL = '.'): string {
  return resolve(cwd instanceof URL ? fileURLToPath(cwd) : cwd);
}

function localFolders(folder: string): string[] {
  return [
    join(folder, 'node_modules', '.bin'),
    ...(folder === dirname(folder) ? [] : localFolders(dirname(folder))),
  ];
}

function isProgram(path: string): boolean {
  let exists = false;
  try {
    accessSync(path, constants.X_OK);
    exists = true;
    return statSync(path).isFile();
  } catch {
    // A program from Windows' Store, such as winget, exists and runs, but `statSync` throws EACCES for it.
    return exists;
  }
}
