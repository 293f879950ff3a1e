import { builtin } from '../../runtime/builtin';
import { shared } from '../../runtime/shared';
import type { Undo } from '../../runtime/timers';

/** Standard input, if it is the terminal. Otherwise it is left unopened, because opening a pipe makes it non-blocking. */
export function terminalInput(): NodeJS.ReadStream | undefined {
  return builtin('tty').isatty(0) ? process.stdin : undefined;
}

const KEY = /\x1b(?:\[[0-?]*[@-~]|O.)|./gs;

/** Reads keys from the terminal until the result is called, without keeping the process alive. */
export function readKeys(onKey: (key: string) => void): Undo {
  const { stdin } = process;
  if (!stdin.isTTY) return () => {};
  const wasRaw = stdin.isRaw;
  const wasFlowing = stdin.readableFlowing === true;
  const listener = (chunk: Buffer | string): void => {
    for (const key of String(chunk).match(KEY) ?? []) onKey(key);
  };
  stdin.setRawMode(true);
  stdin.on('data', listener).resume();
  if (!wasFlowing) stdin.unref();
  return () => {
    stdin.off('data', listener);
    stdin.setRawMode(wasRaw);
    if (!wasFlowing) stdin.pause().ref();
  };
}

/** Sends a signal to the whole process group, as the terminal does for Ctrl-C and Ctrl-Z when it is not in raw mode. */
export function signalJob(signal: 'SIGINT' | 'SIGTSTP'): void {
  if (process.platform !== 'win32') process.kill(0, signal);
  else if (signal === 'SIGINT') {
    emulated().ctrlC = true;
    // On Windows, kill() would not run the listeners. Ours, from `beforeSignal`, ends the process if there is no other.
    process.emit(signal, signal);
  }
}

/** Whether Ctrl-C was read as a key on Windows. It has then reached only this process, and none of its children. */
export function wasCtrlCEmulated(): boolean {
  return emulated().ctrlC;
}

function emulated(): { ctrlC: boolean } {
  return shared('emulated-keys', () => ({ ctrlC: false }));
}
