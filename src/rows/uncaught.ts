import type { Destination } from '../render/destination';
import { guarded } from '../runtime/faults';
import { shared } from '../runtime/shared';
import type { Undo } from '../runtime/timers';
import { Toggle } from '../runtime/toggle';
import { isReported } from '../work/causes';
import type { Origin } from './origin';

interface Registry {
  /** The tees, each with the origin whose theme and secrets it uses. */
  readonly tees: Map<Destination, Origin>;
  readonly monitor: Toggle;
}

/**
 * Until the result is called, writes the error that ends the process into `tee`. Node prints that error on the screen,
 * but a log file would stop without saying why.
 */
export function logUncaughtError(tee: Destination, origin: Origin): Undo {
  const { tees, monitor } = shared('uncaught', createRegistry);
  tees.set(tee, origin);
  monitor.set(true);
  return () => {
    tees.delete(tee);
    monitor.set(tees.size > 0);
  };
}

function createRegistry(): Registry {
  const tees = new Map<Destination, Origin>();
  const onError = (error: unknown): void => {
    const isHandled =
      process.listenerCount('uncaughtException') > 0 || process.hasUncaughtExceptionCaptureCallback?.();
    if (!isHandled && !isReported(error))
      for (const [tee, origin] of tees) guarded(() => write(error, tee, origin));
  };
  // Unlike a listener for `uncaughtException`, a monitor does not keep the process from crashing.
  const monitor = new Toggle(() => {
    process.on('uncaughtExceptionMonitor', onError);
    return () => process.off('uncaughtExceptionMonitor', onError);
  });
  return { tees, monitor };
}

function write(error: unknown, tee: Destination, origin: Origin): void {
  const { settings } = origin.config;
  // Another tee may be writing the same file in this one's place.
  if (!settings.output.tees.includes(tee)) return;
  tee.publish(origin.filledRow('line', 'fatal', 'uncaught error', [['error', error]]), 'line', settings);
}
