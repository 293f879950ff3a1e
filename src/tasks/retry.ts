import { onAbort } from '../runtime/abort';
import { after, nextTurn } from '../runtime/timers';
import { wasInterrupted } from '../work/interrupt';
import { addNote } from './notes';
import type { TaskOptions } from './options';
import type { TaskRow } from './task-row';

/** Whether the attempt that has failed with `error` should be retried. Never rejects. */
export async function wantsRetry(
  { control, trail }: TaskRow,
  { retryIf }: TaskOptions,
  error: unknown,
): Promise<unknown> {
  try {
    return retryIf ? await retryIf(error, trail.attempt) : !wasInterrupted(error);
  } catch (own) {
    // The failure that `retryIf` was asked about matters more, so that is what the task rejects with.
    addNote(control, trail.attempt, 'retryIf threw', [['error', own]]);
    return false;
  }
}

/** Resolves when the next attempt is due. If `signal` aborts it never does, and keeps the process alive no longer. */
export function delayRetry({ retryDelay }: TaskOptions, signal: AbortSignal): Promise<void> {
  // Even without a delay the event loop has to turn, or a function that throws at once would starve every timer.
  if (!retryDelay) return nextTurn();
  return new Promise((resolve) => {
    const stopTimer = after(retryDelay, () => {
      stopWatching();
      resolve();
    });
    const stopWatching = onAbort(signal, stopTimer);
  });
}
