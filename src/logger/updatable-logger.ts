import type { Level } from '../model/level';
import { type LogArguments, readArguments } from '../rows/arguments';
import type { Origin } from '../rows/origin';
import { RowControl } from '../rows/row-control';
import { BulletHandle } from './bullet-handle';
import { DEFERRED, Logger } from './logger';

/** A `Logger` whose lines can also be rewritten in place. */
export class UpdatableLogger extends Logger {
  /** Logs at debug level, and returns the line's handle. */
  debugHandle(...args: LogArguments): BulletHandle {
    return createHandle(this.origin, 'debug', args);
  }

  /** Logs at info level, and returns the line's handle. */
  infoHandle(...args: LogArguments): BulletHandle {
    return createHandle(this.origin, 'info', args);
  }

  /** Logs a warning, and returns the line's handle. */
  warnHandle(...args: LogArguments): BulletHandle {
    return createHandle(this.origin, 'warn', args);
  }

  /** Logs an error, and returns the line's handle. */
  errorHandle(...args: LogArguments): BulletHandle {
    return createHandle(this.origin, 'error', args);
  }
}

/** A ready-made logger on stderr. It reads the environment when it is first used. */
export const log: UpdatableLogger = new UpdatableLogger(DEFERRED);

function createHandle(origin: Origin, level: Level, args: LogArguments): BulletHandle {
  const { message = args.length === 0 ? '' : undefined, fields } = readArguments(args);
  return new BulletHandle(new RowControl(origin, origin.filledRow('handle', level, message, fields)));
}
