import { checkSecrets } from '../format/secrets';
import { type Choices, checkChoices, choicesIn } from '../model/choices';
import { parseLevel } from '../model/level';
import { invalid } from '../model/validate';
import { isDebugRun } from '../render/ci/detect';
import type { OutputStream } from '../terminal/streams/stream';
import { findUnknownOptions } from './option-names';
import { LOGGER_OPTIONS, type LoggerOptions } from './options';
import { type Target, targetOf } from './target';
import { readVariable, type Warn } from './variables';

/** A logger's options, completed from environment variables, the stream's capabilities and the defaults. */
export type Setup = Choices & Target;

/** Builds a new logger's setup. An invalid option throws; an unknown one, or an invalid variable, goes to `warn`. */
export function createSetup(given: OutputStream | LoggerOptions, warn: Warn): Setup {
  const options = optionsIn(given, warn);
  const choices = checkChoices(options);
  const secrets = checkSecrets(options.redact);
  const { stream, renderer, ci, color, unicode } = options;
  const target = targetOf({ stream, renderer, ci, color, unicode }, warn);
  const level =
    choices.level ?? readVariable('BULLETS_LEVEL', parseLevel, warn) ?? (isDebugRun() ? 'debug' : undefined);
  target.output.secrets.add(secrets);
  return { ...choicesIn({ ...choices, level }), ...target };
}

/** The changes that `configure` makes to an existing setup. Throws and warns as `createSetup` does. */
export function changesFor(given: OutputStream | LoggerOptions, current: Setup, warn: Warn): Partial<Setup> {
  const options = optionsIn(given, warn);
  const choices = checkChoices(options);
  const secrets = checkSecrets(options.redact);
  const { stream, renderer, ci, color, unicode } = options;
  const targetOptions = { ...current.targetOptions, ...onlyGiven({ stream, renderer, ci, color, unicode }) };
  const reader = onlyGiven({ color, unicode });
  const changesOutput = (['stream', 'renderer', 'ci'] as const).some(
    (key) => targetOptions[key] !== current.targetOptions[key],
  );
  // A logger that stays on its output stores only these two. A copy of the inherited options would go stale.
  const target = changesOutput ? targetOf(targetOptions, warn) : { ...reader, targetOptions: reader };
  const { output } = { ...current, ...target };
  output.secrets.add([...current.output.secrets.given, ...secrets]);
  return { ...choices, ...target };
}

function optionsIn(given: OutputStream | LoggerOptions, warn: Warn): LoggerOptions {
  if (typeof given !== 'object' || given === null)
    throw invalid('argument', given, 'a stream or an options object');
  if ('write' in given) return { stream: given };
  findUnknownOptions(given, LOGGER_OPTIONS, warn);
  return given;
}

function onlyGiven<T extends object>(values: T): Partial<T> {
  const given = Object.entries(values).filter(([, value]) => value !== undefined && value !== null);
  return Object.fromEntries(given) as Partial<T>;
}
