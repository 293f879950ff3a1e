/** An attempt of a task took longer than its `timeout`. */
export class TaskTimeoutError extends Error {
  /** Always `'TaskTimeoutError'`. */
  override readonly name = 'TaskTimeoutError';
  /** The milliseconds that were allowed. */
  readonly timeout: number;

  /** An error with this message, for this limit. */
  constructor(message: string, timeout: number) {
    super(message);
    this.timeout = timeout;
  }
}
