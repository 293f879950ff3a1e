import type { Row } from '../model/row';
import type { CommandOutput } from '../render/commands/command-output';
import type { Settings } from '../rows/config';
import type { OptionNames } from '../rows/option-names';
import type { Origin } from '../rows/origin';
import { builtin } from '../runtime/builtin';
import { callSite, type Locate } from '../runtime/call-site';
import type { ListHooks } from '../tasks/list-hooks';
import type { Task } from '../tasks/task';
import { TaskRun } from '../tasks/task-run';
import { briefly } from '../tasks/timeout';
import { TaskTimeoutError } from '../tasks/timeout-error';
import { recordingWrongCall } from '../tasks/wrong-call';
import { Capture, type StreamName } from './capture';
import { type ProcessEnd, runProgram } from './child';
import { ExecError, type ExecFailure, type ExecResult } from './exec-error';
import { closeInput } from './input';
import { interactively } from './interactive';
import { EXEC_OPTIONS, type ExecOptions, FOR_RUN } from './options';
import { type Command, checkCommand, commandLineOf, type Program, programOf, titleOf } from './program';

const DEFAULT_MAX_BUFFER = 16 * 1024 * 1024;
/** Stands in for the error of `maxBuffer`, which can be made only once it is known how the program has ended. */
const TOO_MUCH_OUTPUT = Symbol('maxBuffer');

/** Runs a program as a task. It settles only once the program is gone. Throws at once for a wrong option. */
export function exec(
  origin: Origin,
  command: string,
  args: readonly string[],
  options: ExecOptions,
): Promise<ExecResult> {
  const locate = callSite(exec);
  const create = (): CommandRun =>
    new CommandRun(origin, checkCommand(command, args, options), EXEC_OPTIONS, locate);
  return recordingWrongCall(origin, command, create).start();
}

/** A task whose work is a program. */
export class CommandRun extends TaskRun<ExecResult> {
  readonly #command: Command;
  readonly #locate: Locate;
  #capture: Capture | undefined;
  #hasSpawned = false;
  /** How the program of the present attempt has ended. */
  #ending: ProcessEnd | undefined;

  /** Throws for a wrong option. */
  constructor(origin: Origin, command: Command, names: OptionNames, locate: Locate) {
    const { options } = command;
    super(origin, titleOf(command, origin.config.settings.clean), options, names);
    this.#command = command;
    this.#locate = locate;
    // The output has a heading for each attempt and the reason for its failure, so the trail would only repeat that.
    this.control.row.printsTrail = false;
  }

  override start(hooks?: ListHooks): Promise<ExecResult> {
    this.control.atEnd(() => closeInput(this.#command.options.input));
    this.control.atEnd(() => this.#complete(this.control.row));
    this.#command.options[FOR_RUN]?.onStart?.(this.control);
    return super.start(hooks);
  }

  protected perform(task: Task): Promise<ExecResult> {
    const { origin, row } = this.control;
    const { settings } = origin.config;
    const { message, interactive } = this.#command.options;
    if (task.attempt === 1 && message === undefined) {
      // The title is the command line. If it has been shortened, debug level gets the whole.
      const line = commandLineOf(this.#command, settings.clean);
      if (line.length > row.message.length) origin.log('debug', [line]);
    }
    return interactive ? interactively(settings, () => this.#attempt(task)) : this.#attempt(task);
  }

  /** The row has just ended, with any outcome. This adds what only a command knows, and flushes the last lines. */
  #complete(row: Row): void {
    if (row.outcome === 'error' && this.#capture?.explained) row.explained = true;
    // A program that has handled the signal may have done all its work, such as publishing.
    if (row.outcome === 'cancelled' && this.#ending?.exitCode === 0) this.control.addFields([['exitCode', 0]]);
    this.#capture?.end(true);
  }

  /** An interactive command can be cancelled while it waits for the terminal. */
  protected override hasTakenEffect(): boolean {
    return this.#hasSpawned;
  }

  protected override failureOf(thrown: unknown): unknown {
    return thrown instanceof TaskTimeoutError
      ? this.#failure('timeout', thrown.message, undefined, thrown)
      : thrown;
  }

  protected override willRetry(error: unknown): void {
    for (const output of this.#outputs()) output.failAttempt(this.control.word(error));
    this.#capture = undefined;
    this.#ending = undefined;
  }

  async #attempt(task: Task): Promise<ExecResult> {
    const { settings } = this.control.origin.config;
    const program = programOf(this.#command, settings, this.control.row);
    const { maxBuffer = DEFAULT_MAX_BUFFER } = program.options;
    for (const output of this.#outputs()) output.beginAttempt(task.attempt);
    // A command that is cancelled in the tick in which it was started never runs.
    await Promise.resolve();
    task.signal.throwIfAborted();

    // Whatever ends the program early aborts this, and the first reason is why the attempt fails.
    const stopper = new AbortController();
    const stop = (reason: unknown): void => stopper.abort(reason);
    const capture = new Capture(this.control, this.#outputs, program.options, stop);
    const collect = (stream: StreamName, chunk: Buffer): void => {
      capture.write(stream, chunk);
      if (capture.size <= maxBuffer) return;
      capture.end(true);
      stop(TOO_MUCH_OUTPUT);
    };
    this.#capture = capture;
    this.#hasSpawned = true;
    // The output is still read while the program is being ended, because its last lines may say where it was stuck.
    const gone = runProgram(program, collect, stopper, (warning) => this.control.origin.warnOnce(warning));
    const child = { cancel: stop, gone, busy: true };
    task.context.scope.adopt(child);
    const ending = await gone;
    this.#ending = ending;
    task.context.scope.release(child);
    capture.end(stopper.signal.aborted);
    task.signal.throwIfAborted();

    const name = program.options.shell
      ? briefly(commandLineOf(program, settings.clean), settings.style)
      : program.command;
    if (stopper.signal.reason !== TOO_MUCH_OUTPUT) stopper.signal.throwIfAborted();
    if (capture.size > maxBuffer)
      throw this.#failure('maxBuffer', `${name} printed more than maxBuffer (${maxBuffer} bytes)`, ending);
    if (ending.error)
      throw this.#failure('start', `${name} could not be started: ${whyNot(ending.error, program)}`, ending);
    if (ending.signal) throw this.#failure('signal', `${name} was ended by ${ending.signal}`, ending);
    const exitCode = ending.exitCode ?? 0;
    if (exitCode === 0) return { ...capture.texts, exitCode };
    if (program.options.reject !== false)
      throw this.#failure('exit', `${name} exited with code ${exitCode}`, ending);
    // With `reject: false` the caller judges the exit code, so the row shows neither a failure nor a success.
    this.control.end('info', () => this.control.addFields([['exitCode', exitCode]]));
    return { ...capture.texts, exitCode };
  }

  /** Where each destination puts the command's lines. A destination can be added while the command runs. */
  readonly #outputs = (): CommandOutput[] => {
    const settings = (): Settings => this.control.origin.config.settings;
    const { tail, output, interactive, [FOR_RUN]: { prefix } = {} } = this.#command.options;
    return settings().output.commandOutputs(this.control.row, { tail, output, interactive, prefix }, settings);
  };

  #failure(reason: ExecFailure, what: string, ending?: ProcessEnd, cause?: unknown): ExecError {
    const state = {
      stdout: '',
      stderr: '',
      ...this.#capture?.texts,
      exitCode: null,
      signal: null,
      ...ending,
      reason,
    };
    return this.#locate(new ExecError(this.control.text(what), state, cause === undefined ? undefined : { cause }));
  }
}

/**
 * Why a program could not be started. Node's own error is not used: it holds the arguments, which may be secret, and it
 * reports a missing `cwd` as a missing program.
 */
function whyNot(error: NodeJS.ErrnoException, { options: { cwd } }: Program): string {
  if (error.code === 'EACCES') return 'permission denied (EACCES)';
  if (error.code !== 'ENOENT') return error.code ?? error.message;
  const noFolder = cwd !== undefined && !builtin('fs').existsSync(cwd);
  return `${noFolder ? `the folder ${cwd} does not exist` : 'program not found'} (ENOENT)`;
}
