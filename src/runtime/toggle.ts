import type { Undo } from './timers';

/**
 * Returns a switch for a timer or listener that should exist only while it is needed. Switching it on calls `start`,
 * switching it off calls what `start` returned, and setting the state that it already has does nothing.
 */
export function toggle(start: () => Undo): (on: boolean) => void {
  let stop: Undo | undefined;
  return (on) => {
    if (on) stop ??= start();
    else {
      stop?.();
      stop = undefined;
    }
  };
}
