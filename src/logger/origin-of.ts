import type { Origin } from '../rows/origin';
import type { Logger } from './logger';

/** The inside of a logger, for the other entries of this package. */
export function originOf(logger: Logger): Origin {
  return (logger as unknown as { origin: Origin }).origin;
}
