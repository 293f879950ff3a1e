import { onExit } from '../runtime/exit';
import { shared } from '../runtime/shared';
import type { Undo } from '../runtime/timers';

/** A running row, or a list with items that wait: work that the log has to account for if the process exits. */
export interface Unfinished {
  /** The greatest comes first at an exit, so that inner work is reported before the task around it. */
  readonly exitOrder: number;
  /** Reports that it will never finish. */
  abandon(exitCode: number): void;
}

interface Registry {
  readonly all: Set<Unfinished>;
  stopOnExit?: Undo | undefined;
}

/** Adds `work` to what is abandoned when the process exits, or removes it. */
export function setUnfinished(work: Unfinished, isUnfinished: boolean): void {
  const registry = shared('unfinished', (): Registry => ({ all: new Set() }));
  const { all } = registry;
  if (isUnfinished) {
    all.add(work);
    registry.stopOnExit ??= onExit((exitCode) => {
      for (const each of [...all].sort((a, b) => b.exitOrder - a.exitOrder)) each.abandon(exitCode);
    });
  } else if (all.delete(work) && all.size === 0) {
    registry.stopOnExit?.();
    registry.stopOnExit = undefined;
  }
}
