import { readFileSync } from 'node:fs';

/** The lines of a tee without the time before each. */
export const withoutTimes = (lines) => lines.map((line) => line.replace(/^\d{4}-\d\d-\d\dT[\d:.]{12}Z /, ''));

/** The lines of a log file, without their times. */
export const linesIn = (path) => withoutTimes(readFileSync(path, 'utf8').split('\n').slice(0, -1));
