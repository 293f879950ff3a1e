import { guarded } from './faults';
import { patch } from './patch';
import { shared } from './shared';
import type { Undo } from './timers';

interface Hook {
  readonly actions: Set<(code: number) => void>;
  readonly listener: (code: number) => void;
  /** Whether `runLate` has been called. */
  late?: boolean;
  /** What `afterExitHandlers` was given. */
  last?: () => void;
}

/** Runs `action` when the process exits, possibly twice. All actions share one listener, which is removed with the last. */
export function onExit(action: (code: number) => void): Undo {
  const hook = shared('exit', createHook);
  const { actions, listener } = hook;
  if (actions.size === 0) process.on('exit', listener);
  if (isExiting()) runLate(hook);
  actions.add(action);
  return () => {
    if (actions.delete(action) && actions.size === 0) process.off('exit', listener);
  };
}

/**
 * Runs `action` as the last thing that the process does, when it ends by itself or by `process.exit()`. Nothing is
 * patched until the exit is at hand, because signal-exit removes the patches of others whenever execa starts or ends.
 */
export function afterExitHandlers(action: () => void): void {
  const hook = shared('exit', createHook);
  hook.last = action;
  process.prependListener('exit', () => runLate(hook));
  // Deno runs no microtasks after the exit handlers of a process that ends by itself.
  process.once('beforeExit', () =>
    patch(process, 'emit', (proceed, [event]) => {
      const result = proceed();
      if (event === 'exit') action();
      return result;
    }),
  );
}

/** Whether the process has begun to run its exit handlers. */
export function isExiting(): boolean {
  return (process as { _exiting?: boolean })._exiting === true;
}

function createHook(): Hook {
  const actions = new Set<(code: number) => void>();
  const listener = (code: number): void => {
    for (const each of actions) guarded(() => each(code));
  };
  return { actions, listener };
}

/**
 * Runs the actions after all exit handlers, since Node does not call a listener that one of them adds. A process that
 * ends by itself still runs its microtasks, and `process.exit()` calls `reallyExit`. After an uncaught error nothing runs.
 */
function runLate(hook: Hook): void {
  if (hook.late) return;
  const run = (): void => {
    hook.listener(Number(process.exitCode ?? 0));
    hook.last?.();
  };
  hook.late = true;
  queueMicrotask(run);
  if (!('reallyExit' in process)) return;
  patch(process, 'reallyExit', (proceed, args) => {
    run();
    // The last action may have set another exit code.
    if (hook.last) args[0] = process.exitCode;
    return proceed();
  });
}
