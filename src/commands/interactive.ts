import type { Settings } from '../rows/config';
import { shared } from '../runtime/shared';
import { afterPromises } from '../runtime/timers';

/** Runs `action` after all earlier interactive commands. Meanwhile the running rows are off the screen and lines are held back. */
export function interactively<T>({ output }: Settings, action: () => Promise<T>): Promise<T> {
  const queue = shared('interactive', (): { last: Promise<unknown> } => ({ last: Promise.resolve() }));
  const turn = queue.last.then(() => {
    const release = output.screen.hold('rowsAndLines');
    return action().finally(release);
  });
  // The next command waits until this one's outcome has been printed, or its prompt would hold that line back.
  queue.last = turn.then(afterPromises, afterPromises);
  return turn;
}
