type Method = (this: unknown, ...args: unknown[]) => unknown;

/** The methods of a logger that work without it. */
export type LoggingMethods = Record<
  'ln' | `${'debug' | 'info' | 'warn' | 'error' | 'success' | 'fatal'}${'' | 'f'}`,
  Method
>;

/**
 * Lets the logging methods work without their logger, as in `main().catch(log.fatal)`, and returns what it has made.
 * It does what `detached` does, for an object that gets copied, spies and all. So a method is replaced only if it is
 * the one in `replaceable`, and what a spy wraps acts on the logger that the spy was called on.
 */
export function detachLogging(logger: LoggingMethods, replaceable?: LoggingMethods): LoggingMethods {
  const prototype: LoggingMethods = Object.getPrototypeOf(logger);
  const old = replaceable ?? prototype;
  const make = (name: keyof LoggingMethods): Method =>
    function (...args) {
      // An event emitter passes itself as `this`.
      const isLogger = this === logger || Object.prototype.isPrototypeOf.call(prototype, this as object);
      return prototype[name].apply(isLogger ? this : logger, args);
    };
  // Name by name: in a loop, this would cost `withField` more than the line that follows it.
  const made: LoggingMethods = {
    debug: make('debug'),
    info: make('info'),
    warn: make('warn'),
    error: make('error'),
    success: make('success'),
    fatal: make('fatal'),
    debugf: make('debugf'),
    infof: make('infof'),
    warnf: make('warnf'),
    errorf: make('errorf'),
    successf: make('successf'),
    fatalf: make('fatalf'),
    ln: make('ln'),
  };
  if (logger.debug === old.debug) logger.debug = made.debug;
  if (logger.info === old.info) logger.info = made.info;
  if (logger.warn === old.warn) logger.warn = made.warn;
  if (logger.error === old.error) logger.error = made.error;
  if (logger.success === old.success) logger.success = made.success;
  if (logger.fatal === old.fatal) logger.fatal = made.fatal;
  if (logger.debugf === old.debugf) logger.debugf = made.debugf;
  if (logger.infof === old.infof) logger.infof = made.infof;
  if (logger.warnf === old.warnf) logger.warnf = made.warnf;
  if (logger.errorf === old.errorf) logger.errorf = made.errorf;
  if (logger.successf === old.successf) logger.successf = made.successf;
  if (logger.fatalf === old.fatalf) logger.fatalf = made.fatalf;
  if (logger.ln === old.ln) logger.ln = made.ln;
  return made;
}
