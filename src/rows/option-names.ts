import { describeUnknown } from './nearest-option';

/** The names of the options of one call. It is a record, so that the compiler notices a name that is missing. */
export type OptionNames<Options = Record<string, unknown>> = Readonly<Record<keyof Options, 1>>;

/** Calls `warn` for each option that is not among `names`. */
export function findUnknownOptions(options: object, names: OptionNames, warn: (message: string) => void): void {
  for (const key in options) {
    if (Object.hasOwn(names, key) || (options as Record<string, unknown>)[key] === undefined) continue;
    warn(describeUnknown(key, Object.keys(names)));
  }
}
