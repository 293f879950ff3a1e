import { constants } from 'node:os';
import { afterExitHandlers } from '../runtime/exit';

/** Makes the process die of `signal` however it ends. An uncaught `reason` is not printed, since it is only the interrupt. */
export function dieAtExit(signal: NodeJS.Signals, reason: Error): void {
  let uncaught: { error: unknown } | undefined;
  // After an uncaught error Node runs nothing behind the exit handlers, so it is turned into an ordinary exit.
  process.on('uncaughtExceptionMonitor', (error) => {
    if (process.listenerCount('uncaughtException') > 0) return;
    process.once('uncaughtException', () => {
      if (error !== reason) uncaught = { error };
      process.exit(1);
    });
  });
  // Bun runs nothing after the exit handlers of a process that ends by itself, so there the exit code has to serve.
  process.on('exit', () => {
    process.exitCode = exitCodeOf(signal);
  });
  afterExitHandlers(() => {
    if (uncaught) console.error(uncaught.error);
    dieOf(signal);
  });
}

function exitCodeOf(signal: NodeJS.Signals): number {
  return 128 + constants.signals[signal];
}

/** Ends the process as `signal` would have without any listener. */
export function dieOf(signal: NodeJS.Signals): void {
  // The exit code serves where a signal cannot end the process: on Windows, and as PID 1 of a container.
  process.exitCode = exitCodeOf(signal);
  if (process.platform === 'win32') return;
  process.removeAllListeners(signal);
  process.kill(process.pid, signal);
}
