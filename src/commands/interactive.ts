import type { Settings } from '../rows/config';
import { shared } from '../runtime/shared';
import { afterPromises } from '../runtime/timers';

/** Runs `action` once no other interactive command of this thread does, with our rows off the terminal and our lines waiting. */
export function interactively<T>({ output }: Settings, action: () => Promise<T>): Promise<T> {
  const queue = shared('interactive', (): { last: Promise<unknown> } => ({ last: Promise.resolve() }));
  const turn = queue.last.then(() => {
    const release = output.hold(true);
    return action().finally(release);
  });
  // Its outcome is printed before the next one asks.
  queue.last = turn.then(afterPromises, afterPromises);
  return turn;
}
