import { oneLine } from '../format/sanitize';
import type { Origin } from '../rows/origin';
import type { Undo } from '../runtime/timers';
import { runInside } from '../work/context';
import { setUnfinished, type Unfinished } from '../work/unfinished';

/** The warnings come after all unfinished rows, in the order in which their subjects would have run. */
const EXIT_ORDERS = { 'clean-up': -1, rollback: -2, undo: -3 } as const;

/**
 * Until the result is called, an exit warns of the clean-up, rollback or undo of each task that `titles` names. Nothing
 * can delay `process.exit()`, which libraries such as exit-hook call right after Ctrl-C, so the user has to do it by hand.
 */
export function warnAtExit(origin: Origin, what: keyof typeof EXIT_ORDERS, titles: () => readonly string[]): Undo {
  const warn = (): void => {
    for (const title of titles())
      origin.warnOnce(`the ${what} of "${oneLine(title)}" did not run, because the process exited first`);
  };
  const work: Unfinished = { exitOrder: EXIT_ORDERS[what], abandon: () => runInside(undefined, warn) };
  setUnfinished(work, true);
  return () => setUnfinished(work, false);
}
