import { type ChildProcess, type SpawnOptions, spawn } from 'node:child_process';
import type { Socket } from 'node:net';
import { delimiter, dirname, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { x } from 'tinyexec';
import { hasTerminal } from '../work/interrupt';
import type { Program } from './program';
import { LINE_BREAK_FOR_CMD, refuseLineBreaks, withInheritedNames } from './windows-program';

/** `program` with its complete environment: this process's variables, its own, and the `PATH` of `preferLocal`. */
export function withWholeEnvironment(program: Program): Program {
  const { cwd = '.', preferLocal } = program.options;
  const onWindows = process.platform === 'win32';
  const env = { ...process.env, ...(onWindows ? withInheritedNames(program.env) : program.env) };
  // The command's own streams are pipes. If it uses this library, it has to know that Ctrl-C reaches its commands.
  if (hasTerminal()) env.BULLETS_ON_TERMINAL = '1';
  if (preferLocal) {
    const name = (onWindows && Object.keys(env).find((key) => key.toUpperCase() === 'PATH')) || 'PATH';
    env[name] = [...localFolders(cwd), ...(env[name] ? [env[name]] : [])].join(delimiter);
  }
  return { ...program, env };
}

/** Spawns the result of `withWholeEnvironment`, with stdout and stderr going to `output`. May throw. */
export function start(program: Program, output: 'pipe' | number | Socket): ChildProcess {
  const { command, args, env, options } = program;
  const { shell, cwd } = options;
  const input = options.input !== undefined ? 'pipe' : options.interactive ? 'inherit' : 'ignore';
  // A hidden child gets a console of its own on Windows, which Ctrl-C does not reach.
  const nodeOptions: SpawnOptions = { cwd, env, stdio: [input, output, output], windowsHide: false };
  if (shell)
    return spawn([command, ...args.map((arg) => quoteFor(shell, arg))].join(' '), { ...nodeOptions, shell });
  if (process.platform === 'win32') refuseLineBreaks(program);
  return x(command, [...args], { nodePath: false, nodeOptions }).process as ChildProcess;
}

function localFolders(cwd: string | URL): string[] {
  const folders: string[] = [];
  for (let folder = resolve(cwd instanceof URL ? fileURLToPath(cwd) : cwd); ; folder = dirname(folder)) {
    folders.push(join(folder, 'node_modules', '.bin'));
    if (folder === dirname(folder)) return folders;
  }
}

/** Quotes `word` so that the shell passes it on as one literal argument. */
function quoteFor(shell: true | string, word: string): string {
  const name = shell === true ? (process.platform === 'win32' ? 'cmd' : 'sh') : shell;
  if (/(powershell|pwsh)(\.exe)?$/i.test(name)) return `'${word.replace(/['\u2018-\u201b]/g, '$&$&')}'`;
  if (/fish$/.test(name)) return `'${word.replace(/['\\]/g, '\\$&')}'`;
  if (!/(^|[\\/])cmd(\.exe)?$/i.test(name)) return `'${word.replaceAll("'", "'\\''")}'`;
  if (/[\r\n]/.test(word)) throw new Error(LINE_BREAK_FOR_CMD);
  // Doubled quotes stay in pairs when a .cmd file has cmd.exe read the word a second time.
  const forProgram = `"${word.replace(/(\\*)("|$)/g, '$1$1$2$2')}"`;
  return forProgram.replace(/[()%!^"<>&|]/g, '^$&');
}
