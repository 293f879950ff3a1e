/** What a command printed, and how it ended. */
export interface ExecResult {
  /** All of its standard output. */
  readonly stdout: string;
  /** All of its standard error. */
  readonly stderr: string;
  /** Its exit code. */
  readonly exitCode: number;
}

/** Why a command failed: it could not be started, exited with a code, got a signal, or passed a limit. */
export type ExecFailure = 'start' | 'exit' | 'signal' | 'timeout' | 'maxBuffer';

/** A command failed. The message is redacted; `stdout` and `stderr` are not, and so are not enumerable. */
export class ExecError extends Error {
  /** Always `'ExecError'`. */
  override readonly name = 'ExecError';
  /** Why it failed. */
  readonly reason: ExecFailure;
  /** Its standard output up to the failure. */
  declare readonly stdout: string;
  /** Its standard error up to the failure. */
  declare readonly stderr: string;
  /** Its exit code, if it had one. */
  readonly exitCode: number | null;
  /** The signal that ended it, if one did. */
  readonly signal: string | null;

  /** An error with this message and state. */
  constructor(
    message: string,
    state: Pick<ExecError, 'reason' | 'stdout' | 'stderr' | 'exitCode' | 'signal'>,
    options?: ErrorOptions,
  ) {
    super(message, options);
    this.reason = state.reason;
    this.exitCode = state.exitCode;
    this.signal = state.signal;
    Object.defineProperties(this, { stdout: { value: state.stdout }, stderr: { value: state.stderr } });
  }
}
