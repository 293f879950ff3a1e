import { isNode } from '../../runtime/host';
import { patch } from '../../runtime/patch';
import type { Undo } from '../../runtime/timers';

const METHODS: Record<number, readonly string[]> = {
  1: ['log', 'info', 'debug', 'dir', 'table', 'group', 'count', 'timeEnd', 'timeLog'],
  2: ['warn', 'error', 'trace', 'assert'],
};

/** What to do about a call of the console. */
export interface ConsoleWatcher {
  /** It prints this text. */
  admit(text: string, write: () => void): void;
  /** It prints something that only the runtime knows: step aside until the result is called. */
  hold(): Undo;
}

/** Notices the console of Bun and Deno, which, unlike Node's, does not write through stdout and stderr. */
export function watchNativeConsole(descriptors: readonly number[], watcher: ConsoleWatcher): Undo[] {
  if (isNode()) return [];
  const names = descriptors.flatMap((descriptor) => METHODS[descriptor] ?? []);
  return names.map((name) =>
    patch(console, name, (proceed, args) => {
      const printsArguments = ['log', 'info', 'debug', 'warn', 'error'].includes(name);
      const [text] = args;
      if (printsArguments && args.length === 1 && typeof text === 'string')
        return watcher.admit(`${text}\n`, proceed);
      const release = watcher.hold();
      try {
        return proceed();
      } finally {
        release();
      }
    }),
  );
}
