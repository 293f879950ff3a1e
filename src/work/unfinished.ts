import { onExit } from '../runtime/exit';
import { shared } from '../runtime/shared';
import { Toggle } from '../runtime/toggle';

/** A running row, or a list with items that wait: work that the log has to account for if the process exits. */
export interface Unfinished {
  /** The greatest comes first at an exit, so that inner work is reported before the task around it. */
  readonly exitOrder: number;
  /** Reports that it will never finish. */
  abandon(exitCode: number): void;
}

interface Registry {
  readonly all: Set<Unfinished>;
  readonly exitHook: Toggle;
}

/** Adds `work` to what is abandoned when the process exits, or removes it. */
export function setUnfinished(work: Unfinished, isUnfinished: boolean): void {
  const { all, exitHook } = shared('unfinished', createRegistry);
  if (isUnfinished) all.add(work);
  else all.delete(work);
  exitHook.set(all.size > 0);
}

function createRegistry(): Registry {
  const all = new Set<Unfinished>();
  const abandonAll = (exitCode: number): void => {
    for (const work of [...all].sort((a, b) => b.exitOrder - a.exitOrder)) work.abandon(exitCode);
  };
  return { all, exitHook: new Toggle(() => onExit(abandonAll)) };
}
