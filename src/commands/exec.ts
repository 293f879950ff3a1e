import { invalid, notNegative } from '../model/validate';
import type { ExecOptions } from '../rows/options';
import type { Origin } from '../rows/origin';
import { onAbort } from '../runtime/abort';
import { builtin } from '../runtime/builtin';
import type { Task } from '../tasks/task';
import { TaskRun } from '../tasks/task-run';
import { Capture, type Nest } from './capture';
import type { Ending, Program } from './child';
import { checkEncoding } from './decoder';
import { ExecError, type ExecFailure, type ExecResult } from './exec-error';

const DEFAULT_MAX_BUFFER = 16 * 1024 * 1024;

/** Runs a program as a task. It settles only once the program is gone. Throws at once for a wrong option. */
export function exec(
  origin: Origin,
  command: string,
  args: readonly string[],
  options: ExecOptions,
  nest: Nest,
): Promise<ExecResult> {
  if (typeof command !== 'string' || command === '') throw invalid('command', command, 'the name of a program');
  if (!Array.isArray(args)) throw invalid('args', args, 'an array of strings');
  notNegative('tail', options.tail);
  checkEncoding(options.encoding);
  const maxBuffer = notNegative('maxBuffer', options.maxBuffer) ?? DEFAULT_MAX_BUFFER;
  const { clean, level } = origin.config.settings;
  const program: Program = {
    command,
    args: args.map(String),
    cwd: options.cwd,
    env: environmentFor(options, level),
  };
  const name = clean(command);
  // Cleaned word by word, before quoting can change how a secret is spelled.
  const commandLine = [command, ...program.args].map((word) => quoted(clean(word))).join(' ');

  let capture: Capture | undefined;
  let gone: Promise<unknown> | undefined;
  const failure = (reason: ExecFailure, what: string, ending?: Ending, cause?: unknown): ExecError => {
    const state = { stdout: '', stderr: '', ...capture?.texts, exitCode: null, signal: null, ...ending, reason };
    return new ExecError(clean(what), state, cause === undefined ? undefined : { cause });
  };

  const attempt = async (task: Task): Promise<ExecResult> => {
    const { runProgram } = await import('./child');
    await gone;
    task.signal.throwIfAborted();
    const own = new Capture(task.control, options, nest);
    const stopper = new AbortController();
    const stop = (): void => {
      own.end(true);
      stopper.abort();
    };
    const collect = (stream: 'stdout' | 'stderr', chunk: Buffer): void => {
      own.write(stream, chunk);
      if (own.size > maxBuffer) stop();
    };
    capture = own;
    onAbort(task.signal, stop);
    const running = runProgram(program, collect, stopper.signal);
    gone = running;
    const ending = await running;
    own.end(false);
    if (own.size > maxBuffer)
      throw failure('maxBuffer', `${name} printed more than maxBuffer (${maxBuffer} bytes)`, ending);
    if (ending.error)
      throw failure('start', `${name} could not be started: ${whyNot(ending.error, program)}`, ending);
    if (ending.signal) throw failure('signal', `${name} was ended by ${ending.signal}`, ending);
    if (ending.exitCode !== 0) throw failure('exit', `${name} exited with code ${ending.exitCode}`, ending);
    return { ...own.texts, exitCode: 0 };
  };

  const run = new TaskRun<ExecResult>(origin, options.message ?? commandLine, options);
  run.timeoutError = (error) => {
    capture?.end(true);
    return failure('timeout', error.message, undefined, error);
  };
  return run.start(attempt, () => gone);
}

function environmentFor({ env, nested }: ExecOptions, level: string): NodeJS.ProcessEnv {
  // If this process is itself a nested child, its own children must not take up the JSON renderer unasked.
  const renderer = process.env.BULLETS_RENDERER === 'json' ? { BULLETS_RENDERER: undefined } : undefined;
  return nested ? { BULLETS_LEVEL: level, ...env, BULLETS_RENDERER: 'json' } : { ...renderer, ...env };
}

function quoted(word: string): string {
  return /^[^\s"']+$/.test(word) ? word : `"${word.replaceAll('"', '\\"').replaceAll('\n', '\\n')}"`;
}

/** In words of our own: the system's error holds the arguments, secrets and all, and blames the program for `cwd`. */
function whyNot(error: NodeJS.ErrnoException, { cwd }: Program): string {
  if (error.code === 'EACCES') return 'permission denied (EACCES)';
  if (error.code !== 'ENOENT') return error.code ?? error.message;
  const noFolder = cwd !== undefined && !builtin('fs').existsSync(cwd);
  return `${noFolder ? `the folder ${cwd} does not exist` : 'program not found'} (ENOENT)`;
}
