import { entryOf } from './shared';
import type { Undo } from './timers';

const watchers = new WeakMap<AbortSignal, { actions: Set<() => void>; listener: () => void }>();

/**
 * Runs `action` when `signal` aborts, or at once if it has. A signal gets one listener however many rows
 * watch it, because Node warns of a leak at the eleventh.
 */
export function onAbort(signal: AbortSignal, action: () => void): Undo {
  if (signal.aborted) {
    action();
    return () => {};
  }
  const { actions, listener } = entryOf(watchers, signal, () => {
    const actions = new Set<() => void>();
    const listener = (): void => {
      for (const each of actions) each();
    };
    return { actions, listener };
  });
  if (actions.size === 0) signal.addEventListener('abort', listener);
  actions.add(action);
  return () => {
    if (actions.delete(action) && actions.size === 0) signal.removeEventListener('abort', listener);
  };
}
