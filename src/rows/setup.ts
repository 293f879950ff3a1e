import { checkSecrets } from '../format/secrets';
import { checkBullets, checkTheme, clampBarWidth, type StyleChoices } from '../format/theme';
import { type Level, parseLevel } from '../model/level';
import { invalid, notNegative } from '../model/validate';
import type { OutputStream } from '../terminal/streams/stream';
import { findUnknownOptions, LOGGER_OPTIONS } from './option-names';
import type { LoggerOptions } from './options';
import { type Target, targetOf } from './target';
import { readVariable, type Warn } from './variables';

/** A logger's options, completed from environment variables, the stream's capabilities and the defaults. */
export interface Setup extends StyleChoices, Target {
  readonly level: Level;
  readonly sanitizeInput: boolean;
  readonly maxDepth: number;
}

type Choices = Omit<Setup, keyof Target>;

const DEFAULTS: Choices = {
  level: 'info',
  theme: {},
  bullets: {},
  barWidth: 20,
  durations: 10_000,
  maxDepth: Infinity,
  intercept: true,
  specialBullets: false,
  sanitizeInput: false,
  timestamps: false,
  hideCursor: false,
  discardInput: false,
  keepSpinning: false,
  taskbar: false,
};

/** Builds a new logger's setup. An invalid option throws; an unknown one, or an invalid variable, goes to `warn`. */
export function createSetup(given: OutputStream | LoggerOptions, warn: Warn): Setup {
  const options = optionsIn(given, warn);
  const choices = choicesIn(options);
  const secrets = checkSecrets(options.redact);
  const { stream, renderer, ci, color, unicode } = options;
  const target = targetOf({ stream, renderer, ci, color, unicode }, warn);
  const level = choices.level ?? readVariable('BULLETS_LEVEL', parseLevel, warn) ?? DEFAULTS.level;
  target.output.secrets.add(secrets);
  return { ...DEFAULTS, ...choices, ...target, level };
}

/** The changes that `configure` makes to an existing setup. Throws and warns as `createSetup` does. */
export function changesFor(given: OutputStream | LoggerOptions, current: Setup, warn: Warn): Partial<Setup> {
  const options = optionsIn(given, warn);
  const choices = choicesIn(options);
  const secrets = checkSecrets(options.redact);
  const { stream, renderer, ci, color, unicode } = options;
  const targetOptions = { ...current.targetOptions, ...onlyGiven({ stream, renderer, ci, color, unicode }) };
  const changesOutput = (['stream', 'renderer', 'ci'] as const).some(
    (key) => targetOptions[key] !== current.targetOptions[key],
  );
  const target = changesOutput ? targetOf(targetOptions, warn) : onlyGiven({ color, unicode });
  const { output } = { ...current, ...target };
  output.secrets.add([...current.output.secrets.given, ...secrets]);
  return { ...choices, ...target, ...(Object.keys(target).length > 0 && { targetOptions }) };
}

function optionsIn(given: OutputStream | LoggerOptions, warn: Warn): LoggerOptions {
  if (typeof given !== 'object' || given === null)
    throw invalid('argument', given, 'a stream or an options object');
  if ('write' in given) return { stream: given };
  findUnknownOptions(given, LOGGER_OPTIONS, warn);
  return given;
}

/** Checks and returns the options that do not depend on the stream. Those that are not given are left out. */
function choicesIn(options: LoggerOptions): Partial<Choices> {
  return onlyGiven({
    specialBullets: options.specialBullets,
    sanitizeInput: options.sanitizeInput,
    timestamps: options.timestamps,
    intercept: options.intercept,
    hideCursor: options.hideCursor,
    discardInput: options.discardInput,
    keepSpinning: options.keepSpinning,
    taskbar: options.taskbar,
    level: ifGiven(options.level, parseLevel),
    theme: ifGiven(options.theme, checkTheme),
    bullets: ifGiven(options.bullets, checkBullets),
    barWidth: ifGiven(options.progressBarWidth, clampBarWidth),
    durations: ifGiven(options.durations, checkDurations),
    maxDepth: notNegative('maxDepth', options.maxDepth),
  });
}

function checkDurations(durations: number | boolean): number | undefined {
  if (typeof durations === 'boolean') return durations ? -1 : Infinity;
  return notNegative('durations', durations);
}

function ifGiven<T, Checked>(value: T | undefined, check: (value: T) => Checked): Checked | undefined {
  return value === undefined || value === null ? undefined : check(value);
}

function onlyGiven<T extends object>(values: T): Partial<T> {
  const given = Object.entries(values).filter(([, value]) => value !== undefined && value !== null);
  return Object.fromEntries(given) as Partial<T>;
}
