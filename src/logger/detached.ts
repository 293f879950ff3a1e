import { detached } from '../runtime/detach';

/** The methods of a logger that work without `this`. */
export type LoggingMethods = Record<
  | 'debug'
  | 'info'
  | 'warn'
  | 'error'
  | 'success'
  | 'fatal'
  | 'debugf'
  | 'infof'
  | 'warnf'
  | 'errorf'
  | 'successf'
  | 'fatalf'
  | 'ln',
  unknown
>;

/**
 * Gives a logger its own logging methods, which work without `this`, as in `main().catch(log.fatal)`, and returns them.
 *
 * A derived logger starts as a copy of its parent, so `inherited` is what this function returned for the parent. Only
 * those methods are replaced: a spy or a wrapper that the program has put on the parent has to stay on the copy.
 * The names are written out, because with a loop over them, deriving a logger takes nearly twice as long.
 */
export function detachLogging(
  logger: LoggingMethods,
  inherited: LoggingMethods = Object.getPrototypeOf(logger),
): LoggingMethods {
  const own: LoggingMethods = {
    debug: detached(logger, 'debug', true),
    info: detached(logger, 'info', true),
    warn: detached(logger, 'warn', true),
    error: detached(logger, 'error', true),
    success: detached(logger, 'success', true),
    fatal: detached(logger, 'fatal', true),
    debugf: detached(logger, 'debugf', true),
    infof: detached(logger, 'infof', true),
    warnf: detached(logger, 'warnf', true),
    errorf: detached(logger, 'errorf', true),
    successf: detached(logger, 'successf', true),
    fatalf: detached(logger, 'fatalf', true),
    ln: detached(logger, 'ln', true),
  };
  if (logger.debug === inherited.debug) logger.debug = own.debug;
  if (logger.info === inherited.info) logger.info = own.info;
  if (logger.warn === inherited.warn) logger.warn = own.warn;
  if (logger.error === inherited.error) logger.error = own.error;
  if (logger.success === inherited.success) logger.success = own.success;
  if (logger.fatal === inherited.fatal) logger.fatal = own.fatal;
  if (logger.debugf === inherited.debugf) logger.debugf = own.debugf;
  if (logger.infof === inherited.infof) logger.infof = own.infof;
  if (logger.warnf === inherited.warnf) logger.warnf = own.warnf;
  if (logger.errorf === inherited.errorf) logger.errorf = own.errorf;
  if (logger.successf === inherited.successf) logger.successf = own.successf;
  if (logger.fatalf === inherited.fatalf) logger.fatalf = own.fatalf;
  if (logger.ln === inherited.ln) logger.ln = own.ln;
  return own;
}
