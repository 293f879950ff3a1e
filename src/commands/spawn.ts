import { type ChildProcess, type SpawnOptions, spawn } from 'node:child_process';
import { x } from 'tinyexec';
import { findProgram } from './environment';
import { type CommandOptions, FOR_RUN } from './options';
import type { Program } from './program';
import { BATCH_FILE, LINE_BREAK_FOR_CMD, quote } from './quote';

/** The exit codes of cmd.exe for a program that it cannot find. */
const NOT_RECOGNIZED = [1, 9009];

/**
 * Spawns a program, and may throw. `merged` is the descriptor of the pipe for `merge`. Without one, `sh` joins the two
 * streams where that changes nothing else. Otherwise they stay two pipes, whose order is only that of arrival.
 */
export function start(program: Program, merged: number | undefined): ChildProcess {
  const { command, args, options, terminal } = program;
  const { shell, cwd } = options;
  const env = { ...program.env, ...(merged !== undefined && program.variablesForPipe(merged)) };
  const find = (name: string): string | undefined => findProgram(name, env, cwd);
  const output = terminal ?? merged ?? 'pipe';
  // A hidden child gets a console of its own on Windows, which Ctrl-C does not reach.
  const nodeOptions: SpawnOptions = { cwd, env, stdio: [stdinFor(options), output, output], windowsHide: false };
  const line = shell ? [command, ...args.map((arg) => quote(arg, shell, command, find))].join(' ') : '';
  const onWindows = process.platform === 'win32';

  if (options.merge && output === 'pipe' && !onWindows) {
    const [file, ...words] = shell ? [shell === true ? '/bin/sh' : shell, '-c', line] : [command, ...args];
    // Behind `sh`, a program that cannot be started would look like one that has exited with 126 or 127.
    if (find(file) && find('/bin/sh') && (shell === true || Object.keys(env).every(survivesSh)))
      return spawn('/bin/sh', ['-c', 'exec "$0" "$@" 2>&1', file, ...words], nodeOptions);
  }
  if (shell) return spawn(line, { ...nodeOptions, shell });
  if (onWindows && args.some((arg) => /[\r\n]/.test(arg)) && BATCH_FILE.test(find(command) ?? ''))
    throw new Error(LINE_BREAK_FOR_CMD);
  return x(command, [...args], { nodePath: false, nodeOptions }).process as ChildProcess;
}

/** Whether the program did not exist. On Windows tinyexec hands an unknown name to cmd.exe, which only exits with a code. */
export function wasMissing({ command, env, options }: Program, exitCode: number | null): boolean {
  const mayBeMissing = process.platform === 'win32' && !options.shell && NOT_RECOGNIZED.includes(exitCode ?? 0);
  return mayBeMissing && !findProgram(command, env, options.cwd);
}

function stdinFor(options: CommandOptions): 'pipe' | 'inherit' | 'ignore' {
  if (options.input !== undefined || options[FOR_RUN]?.holdsStdin) return 'pipe';
  return options.interactive ? 'inherit' : 'ignore';
}

/** dash drops a variable whose name is no identifier, and macOS hides those of its linker from the system's programs. */
function survivesSh(variable: string): boolean {
  return /^(?!DYLD_)[a-z_]\w*$/i.test(variable);
}
