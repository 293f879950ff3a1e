/** The reason with which the library itself cancels work. It has the name that `fetch` and Node's own APIs use. */
export class AbortError extends Error {
  override readonly name = 'AbortError';
}

/** The reason for cancelling the siblings of a failed task. If they rejected with `failure` itself, they would seem to have failed. */
export function cancelledBy(failure: unknown): AbortError {
  return new AbortError('cancelled because other work failed', { cause: failure });
}

/** Whether `error` says no more than that something was aborted. */
export function isAbortError(error: unknown): boolean {
  return (error as Error | undefined)?.name === 'AbortError';
}
