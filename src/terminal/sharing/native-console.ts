import { isNode } from '../../runtime/host';
import { patch } from '../../runtime/patch';
import type { Undo } from '../../runtime/timers';
import type { WriteListener } from './write-tap';

/** The console's methods, by the descriptor that they write to. */
const METHODS: Record<number, readonly string[]> = {
  1: ['log', 'info', 'debug', 'dir', 'table', 'group', 'count', 'timeEnd', 'timeLog'],
  2: ['warn', 'error', 'trace', 'assert'],
};

/**
 * Watches the console of Bun and Deno, which, unlike Node's, does not write through `process.stdout` and `stderr`.
 * A call that prints one string goes to `onWrite`. What any other call prints is known only to the runtime, so
 * `onUnknown` is called before it, and the function that `onUnknown` returns is called after it.
 */
export function watchNativeConsole(
  descriptors: readonly number[],
  onWrite: WriteListener,
  onUnknown: () => Undo | undefined,
): Undo[] {
  if (isNode()) return [];
  const names = descriptors.flatMap((descriptor) => METHODS[descriptor] ?? []);
  return names.map((name) =>
    patch(console, name, (proceed, args) => {
      const printsArguments = ['log', 'info', 'debug', 'warn', 'error'].includes(name);
      const [text] = args;
      if (printsArguments && args.length === 1 && typeof text === 'string') return onWrite(`${text}\n`, proceed);
      const done = onUnknown();
      try {
        return proceed();
      } finally {
        done?.();
      }
    }),
  );
}
