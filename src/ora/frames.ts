import collection, { type SpinnerName } from 'cli-spinners';
import type { Spinner } from './types';

/** The `cli-spinners` collection by name. */
export const spinners: Readonly<Record<SpinnerName, Spinner & { readonly interval: number }>> = collection;

/** The frames for the option `spinner`. Throws for the same values as ora. */
export function framesFor(choice: SpinnerName | Spinner | undefined, unicode: boolean): Spinner {
  if (typeof choice === 'object' && choice !== null) {
    const { frames, interval } = choice;
    if (!Array.isArray(frames) || frames.length === 0 || !frames.every((frame) => typeof frame === 'string')) {
      throw new Error('The given spinner must have a non-empty `frames` array of strings');
    }
    if (!isInterval(interval)) throw new Error('`spinner.interval` must be a positive integer if provided');
    return choice;
  }
  if (choice !== undefined && !Object.hasOwn(spinners, choice)) {
    throw new Error(`There is no built-in spinner named '${choice}'. The export \`spinners\` has them all.`);
  }
  return spinners[unicode ? (choice ?? 'dots') : 'line'];
}

/** Whether `value` is missing, or a whole number above 0. */
export function isInterval(value: number | undefined): boolean {
  return value === undefined || (Number.isSafeInteger(value) && value > 0);
}
