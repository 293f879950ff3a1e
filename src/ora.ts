export { spinners } from './ora/frames';
export { ora as default, oraPromise, promise } from './ora/functions';
export type {
  Color,
  Options,
  Ora,
  PersistOptions,
  PrefixTextGenerator,
  PromiseOptions,
  Spinner,
  SuffixTextGenerator,
} from './ora/types';
