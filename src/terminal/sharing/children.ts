import type { ChildProcess } from 'node:child_process';
import { builtin } from '../../runtime/builtin';
import { guarded } from '../../runtime/faults';
import { isNode, nativeBinding } from '../../runtime/host';
import { type Around, patch } from '../../runtime/patch';
import { isSystemTool } from '../../runtime/system-tool';
import type { Undo } from '../../runtime/timers';

/**
 * Is called just before a child starts, with a test for which of our descriptors it `inherits`, and whether it `blocks`
 * this thread. The function that it returns is called when the child has ended.
 */
type ChildWatcher = (inherits: (descriptor: number) => boolean, blocks: boolean) => Undo | undefined;

const SYNC_FUNCTIONS = ['spawnSync', 'execSync', 'execFileSync'];

/** Reports child processes to `watcher` until the result is called. */
export function watchChildren(watcher: ChildWatcher): Undo[] {
  const notice = (args: unknown[], blocks: boolean): Undo | undefined =>
    isSystemTool()
      ? undefined
      : watcher((descriptor) => args.some((options) => givesDescriptor(options, descriptor)), blocks);

  const stopAsync = patchAsyncSpawns((proceed, args, receiver) => {
    const release = notice(args, false);
    if (!release) return proceed();
    const child = receiver as ChildProcess;
    try {
      return proceed();
    } finally {
      // Without a pid it never started. A listener for 'error' would hide an error that the program does not handle.
      if (child.pid === undefined) release();
      else child.once('exit', release);
    }
  });

  const stopSync = patchSyncSpawns((proceed, args) => {
    const release = notice(args, true);
    try {
      return proceed();
    } finally {
      release?.();
    }
  });

  return [stopAsync, stopSync];
}

/**
 * Node announces each new ChildProcess on a diagnostics channel, just before it calls the child's `spawn`. Listening
 * there does not load `child_process`, which would cost every program about 1 ms. Bun and Deno may not announce it.
 */
function patchAsyncSpawns(around: Around): Undo {
  if (!isNode()) return patch(builtin('child_process').ChildProcess.prototype, 'spawn', around);

  const channel = builtin('diagnostics_channel').channel('child_process');
  const onCreate = (message: unknown): void => {
    const undo = patch((message as { process: ChildProcess }).process, 'spawn', (...call) => {
      undo();
      return around(...call);
    });
  };
  channel.subscribe(onCreate);
  return () => channel.unsubscribe(onCreate);
}

/**
 * All three synchronous functions end in one native call. Patching that also covers
 * `const { execSync } = require(…)`, which took its copy before any patch of the module could.
 */
function patchSyncSpawns(around: Around): Undo {
  const native = nativeBinding('spawn_sync');
  if (typeof native?.spawn === 'function') return patch(native, 'spawn', around);

  const undos = SYNC_FUNCTIONS.map((name) => patch(builtin('child_process'), name, around));
  const updateImports = (): void => guarded(() => builtin('module').syncBuiltinESMExports());
  updateImports();
  return () => {
    for (const undo of undos) undo();
    updateImports();
  };
}

/** Whether these are spawn options that give the child this descriptor. */
function givesDescriptor(options: unknown, descriptor: number): boolean {
  const stdio = (options as { stdio?: unknown } | null | undefined)?.stdio;
  if (!Array.isArray(stdio)) return stdio === 'inherit';
  return stdio.some((entry: number | string | { fd?: number } | null, index) => {
    return descriptor === (entry === 'inherit' ? index : typeof entry === 'object' ? entry?.fd : entry);
  });
}
