// With every entry importing the main one, the build makes one shared chunk instead of four, which loads faster.
import './index';
import collection, { type SpinnerName } from 'cli-spinners';
import type { Animation } from './model/style';

export { frameAt } from './format/animation';

/** The `cli-spinners` collection by name. Any of them can be a spinner's `animation`. */
export const spinners: Readonly<Record<SpinnerName, Animation & { readonly interval: number }>> = collection;

/** The same animation, backwards. */
export function reverse<A extends Animation>(animation: A): A {
  return { ...animation, frames: animation.frames.toReversed() };
}
