import { guarded } from '../../runtime/faults';
import { shared } from '../../runtime/shared';
import type { Undo } from '../../runtime/timers';

/**
 * Runs `restore` before a signal ends or stops the process, to reset a terminal mode or write held lines. The signal
 * then does what it would have done without us. `restore` has to call the function that this returns.
 */
export function beforeSignal(restore: () => void): Undo {
  return shared('signals', () => new SignalGuard()).add(restore);
}

class SignalGuard {
  readonly #actions = new Set<() => void>();
  readonly #listeners = new Map<NodeJS.Signals, () => void>();

  add(restore: () => void): Undo {
    this.#actions.add(restore);
    this.#listen();
    return () => {
      // A signal that came during synchronous work still waits for its listener. Without one it would be lost,
      // so the listeners stay until the event loop has polled.
      if (this.#actions.delete(restore)) setImmediate(() => setImmediate(() => this.#listen()));
    };
  }

  /** Adds a listener for each signal while there are actions, and removes them when there are none. */
  #listen(): void {
    const signals: NodeJS.Signals[] =
      process.platform === 'win32' ? ['SIGINT'] : ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT', 'SIGTSTP'];
    for (const signal of signals) {
      if (this.#actions.size === 0) this.#removeListener(signal);
      else if (!this.#listeners.has(signal)) {
        const listener = (): void => this.#handle(signal);
        this.#listeners.set(signal, listener);
        process.prependListener(signal, listener);
      }
    }
  }

  #removeListener(signal: NodeJS.Signals): void {
    const listener = this.#listeners.get(signal);
    if (listener) process.off(signal, listener);
    this.#listeners.delete(signal);
  }

  #handle(signal: NodeJS.Signals): void {
    [...this.#actions].forEach(guarded);
    // Our listener runs first and is removed here, so a handler that counts the listeners does not see it.
    this.#removeListener(signal);
    if (process.listenerCount(signal) === 0) process.kill(process.pid, signal);
  }
}
