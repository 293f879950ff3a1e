import type { Origin } from '../rows/origin';
import type { Undo } from '../runtime/timers';
import { runInside } from '../work/context';
import { setUnfinished, type Unfinished } from '../work/unfinished';

/**
 * Until the result is called, an exit warns of each rollback, undo or clean-up that `missed` names. Nothing can delay
 * `process.exit()`, which libraries such as exit-hook call right after Ctrl-C, so the user has to undo the work by hand.
 */
export function warnAtExit(origin: Origin, missed: () => readonly string[]): Undo {
  const warn = (): void => {
    for (const what of missed()) origin.warnOnce(`${what} did not run, because the process exited first`);
  };
  // The warnings come after all unfinished rows, and outside any task.
  const work: Unfinished = { exitOrder: -1, abandon: () => runInside(undefined, warn) };
  setUnfinished(work, true);
  return () => setUnfinished(work, false);
}
