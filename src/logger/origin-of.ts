import type { Origin } from '../rows/origin';
import type { Logger } from './logger';

/** A logger's protected `origin`, for the other entry points of this package. */
export function originOf(logger: Logger): Origin {
  return (logger as unknown as { origin: Origin }).origin;
}
