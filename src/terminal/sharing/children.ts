import type { ChildProcess } from 'node:child_process';
import { builtin } from '../../runtime/builtin';
import { isNode } from '../../runtime/host';
import { type Around, patch } from '../../runtime/patch';
import { quietly, type Undo } from '../../runtime/timers';

/** What to do about a child process. */
export interface ChildWatcher {
  /** It inherits the terminal: step aside until the result is called. */
  hold(): Undo;
  /** It does not, but will block this thread: draw what is waiting. */
  flush(): void;
}

const SYNC_FUNCTIONS = ['spawnSync', 'execSync', 'execFileSync'];

/** Notices children that are given one of the `descriptors`, until the result is called. */
export function watchChildren(descriptors: readonly number[], watcher: ChildWatcher): Undo {
  const inherits = (args: unknown[]): boolean => args.some((options) => passesOn(options, descriptors));

  const stopAsync = patch(builtin('child_process').ChildProcess.prototype, 'spawn', (proceed, args, receiver) => {
    if (!inherits(args)) return proceed();
    const release = watcher.hold();
    const child = receiver as ChildProcess;
    try {
      return proceed();
    } finally {
      // Without a pid it never started. Listening for 'error' instead would keep that from being thrown.
      if (child.pid === undefined) release();
      else child.once('exit', release);
    }
  });

  const stopSync = patchSyncSpawns((proceed, args) => {
    const release = inherits(args) ? watcher.hold() : undefined;
    if (!release) quietly(() => watcher.flush());
    try {
      return proceed();
    } finally {
      release?.();
    }
  });

  return () => {
    stopAsync();
    stopSync();
  };
}

/**
 * All three synchronous functions end in one native call. Patching that also covers
 * `const { execSync } = require(…)`, which took its copy before any patch of the module could.
 */
function patchSyncSpawns(around: Around): Undo {
  const native = nativeSpawnSync();
  if (native) return patch(native, 'spawn', around);

  const undos = SYNC_FUNCTIONS.map((name) => patch(builtin('child_process'), name, around));
  const updateImports = (): void => quietly(() => builtin('module').syncBuiltinESMExports());
  updateImports();
  return () => {
    for (const undo of undos) undo();
    updateImports();
  };
}

function nativeSpawnSync(): object | undefined {
  const { binding } = process as { binding?: (name: string) => { spawn?: unknown } };
  // Node renames it when calling it would print a warning. Bun and Deno do not spawn through it.
  if (binding?.name !== 'binding' || !isNode()) return undefined;
  try {
    const native = binding('spawn_sync');
    return typeof native.spawn === 'function' ? native : undefined;
  } catch {
    return undefined;
  }
}

/** Whether these are spawn options that give the child one of the descriptors. */
function passesOn(options: unknown, descriptors: readonly number[]): boolean {
  const stdio = (options as { stdio?: unknown } | null | undefined)?.stdio;
  if (!Array.isArray(stdio)) return stdio === 'inherit';
  return stdio.some((entry: number | string | { fd?: number } | null, index) => {
    const descriptor = entry === 'inherit' ? index : typeof entry === 'object' ? entry?.fd : entry;
    return descriptors.includes(descriptor as number);
  });
}
