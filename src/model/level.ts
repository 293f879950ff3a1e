import { oneOf } from './validate';

/** The levels, from the lowest to the highest. */
export const Level = { Debug: 'debug', Info: 'info', Warn: 'warn', Error: 'error', Fatal: 'fatal' } as const;

/** How much a line matters. */
export type Level = (typeof Level)[keyof typeof Level];

/** Every level, in order. */
export const LEVELS: readonly Level[] = Object.values(Level);

/** A level's position in that order, for comparing levels. */
export const RANK = { debug: 0, info: 1, warn: 2, error: 3, fatal: 4 } as const;

/** Reads a level's name in upper or lower case, and `warning` as `warn`. Throws for anything else. */
export function parseLevel(text: string): Level {
  const name = typeof text === 'string' ? text.trim().toLowerCase() : text;
  return oneOf('level', name === 'warning' ? 'warn' : name, LEVELS);
}
