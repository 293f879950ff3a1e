import type { Level } from '../model/level';
import type { Origin } from '../rows/origin';
import { RowControl } from '../rows/row-control';
import { BulletHandle } from './bullet-handle';
import { DEFERRED, Logger } from './logger';

/** A `Logger` whose lines can also be rewritten in place. */
export class UpdatableLogger extends Logger {
  /** Logs at debug level, and returns the line's handle. */
  debugHandle(message: unknown, fields?: unknown): BulletHandle {
    return createHandle(this.origin, 'debug', message, fields);
  }

  /** Logs at info level, and returns the line's handle. */
  infoHandle(message: unknown, fields?: unknown): BulletHandle {
    return createHandle(this.origin, 'info', message, fields);
  }

  /** Logs a warning, and returns the line's handle. */
  warnHandle(message: unknown, fields?: unknown): BulletHandle {
    return createHandle(this.origin, 'warn', message, fields);
  }

  /** Logs an error, and returns the line's handle. */
  errorHandle(message: unknown, fields?: unknown): BulletHandle {
    return createHandle(this.origin, 'error', message, fields);
  }
}

/** A ready-made logger on stderr. It reads the environment when it is first used. */
export const log: UpdatableLogger = new UpdatableLogger(DEFERRED);

function createHandle(origin: Origin, level: Level, message: unknown, fields: unknown): BulletHandle {
  return new BulletHandle(new RowControl(origin, origin.createRow('handle', level, message, fields)));
}
