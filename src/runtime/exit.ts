import { shared } from './shared';
import { quietly, type Undo } from './timers';

/** Runs `action` when the process exits. All actions share one listener, which exists only while they do. */
export function onExit(action: (code: number) => void): Undo {
  const { actions, listener } = shared('exit', () => {
    const actions = new Set<(code: number) => void>();
    const listener = (code: number): void => {
      for (const each of actions) quietly(() => each(code));
    };
    return { actions, listener };
  });
  if (actions.size === 0) process.on('exit', listener);
  actions.add(action);
  return () => {
    if (actions.delete(action) && actions.size === 0) process.off('exit', listener);
  };
}

/** Whether the process has begun to run its exit handlers. */
export function isExiting(): boolean {
  return (process as { _exiting?: boolean })._exiting === true;
}
