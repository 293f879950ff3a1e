import { describeUnknown } from './nearest-option';

/**
 * The names of the options of one call. It is a record, so that the compiler notices a name that is missing. An option
 * that takes only `true` or `false` is marked as a `'switch'`, and any other with 1.
 */
export type OptionNames<Options = undefined> = Options extends object
  ? { readonly [Name in keyof Options]-?: NonNullable<Options[Name]> extends boolean ? 'switch' : 1 }
  : Readonly<Record<string, 'switch' | 1>>;

/** Calls `warn` for each option that is not among `names`, and for each switch that is given a string. */
export function findUnknownOptions(options: object, names: OptionNames, warn: (message: string) => void): void {
  for (const key in options) {
    const value = (options as Record<string, unknown>)[key];
    if (value === undefined) continue;
    if (!Object.hasOwn(names, key)) warn(describeUnknown(key, Object.keys(names)));
    // A string does not throw, because released programs may pass one.
    else if (names[key] === 'switch' && typeof value === 'string')
      warn(`the option "${key}" takes true or false, not a string such as ${JSON.stringify(value)}`);
  }
}
