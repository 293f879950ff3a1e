import * as entry from './ora.cjs';

declare const ora: typeof entry.default & typeof entry;
declare namespace ora {
  type Color = entry.Color;
  type Options = entry.Options;
  type Ora = entry.Ora;
  type PersistOptions = entry.PersistOptions;
  type PrefixTextGenerator = entry.PrefixTextGenerator;
  type PromiseOptions<T> = entry.PromiseOptions<T>;
  type Spinner = entry.Spinner;
  type SuffixTextGenerator = entry.SuffixTextGenerator;
}
export = ora;
