import { guarded } from '../../runtime/faults';
import { shared } from '../../runtime/shared';
import type { Undo } from '../../runtime/timers';
import { Toggle } from '../../runtime/toggle';

/**
 * Runs `restore` before a signal ends or stops the process, to reset a terminal mode or write held lines. The signal
 * then does what it would have done without us. `restore` has to call the function that this returns.
 */
export function beforeSignal(restore: () => void): Undo {
  const { actions, listeners } = shared('signals', createListeners);
  const update = (): void => {
    for (const listener of listeners) listener.set(actions.size > 0);
  };
  actions.add(restore);
  update();
  return () => {
    // A signal that came during synchronous work still waits for its listener. Without one it would be lost,
    // so the listeners stay until the event loop has polled.
    if (actions.delete(restore)) setImmediate(() => setImmediate(update));
  };
}

function createListeners(): { actions: Set<() => void>; listeners: Toggle[] } {
  const actions = new Set<() => void>();
  const signals: NodeJS.Signals[] =
    process.platform === 'win32' ? ['SIGINT'] : ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT', 'SIGTSTP'];
  return { actions, listeners: signals.map((signal) => listenerFor(signal, actions)) };
}

function listenerFor(signal: NodeJS.Signals, actions: Set<() => void>): Toggle {
  const handle = (): void => {
    [...actions].forEach(guarded);
    // Our listener runs first and is removed here, so a handler that counts the listeners does not see it.
    listener.set(false);
    if (process.listenerCount(signal) === 0) process.kill(process.pid, signal);
  };
  const listener = new Toggle(() => {
    process.prependListener(signal, handle);
    return () => process.off(signal, handle);
  });
  return listener;
}
