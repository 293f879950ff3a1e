import { CHOICE_NAMES, type ChoiceOptions, choicesIn } from '../model/choices';
import type { Renderer } from '../model/event';
import type { CiName } from '../model/style';
import type { TerminalRenderer } from '../render/display';
import type { RendererName } from '../render/select';
import type { OutputStream } from '../terminal/streams/stream';
import type { OptionNames } from './option-names';

/** How a logger is set up. An option wins over a variable, and a variable over detection. */
export interface LoggerOptions extends ChoiceOptions {
  /** Where to write. Default `process.stderr`. */
  stream?: OutputStream | undefined;
  /** How to show it. Default `'auto'`: live on a terminal, plain elsewhere. */
  renderer?: RendererName | Renderer | TerminalRenderer | undefined;
  /** Whether to use colour. Detected by default. */
  color?: boolean | undefined;
  /** Whether to use more than ASCII for bullets, frames and bars. Detected by default. */
  unicode?: boolean | undefined;
  /** The CI service whose folds and annotations to write, or `false` for none. Detected for stdout and stderr. */
  ci?: CiName | false | undefined;
  /** Secrets to show as `***`. Empty and missing ones are ignored. */
  redact?: string | Iterable<string | undefined> | undefined;
}

const DEFAULTS = choicesIn({});

/** The options of a logger. */
export const LOGGER_OPTIONS: OptionNames<LoggerOptions> = {
  stream: 1,
  renderer: 1,
  color: 'switch',
  unicode: 'switch',
  ci: 1,
  redact: 1,
  ...(Object.fromEntries(
    CHOICE_NAMES.map((name) => [name, typeof DEFAULTS[name] === 'boolean' ? 'switch' : 1]),
  ) as OptionNames<ChoiceOptions>),
};
