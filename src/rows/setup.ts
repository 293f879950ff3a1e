import isUnicodeSupported from 'is-unicode-supported';
import { checkSecrets } from '../format/secrets';
import { checkBullets, checkTheme, clampBarWidth, type StyleChoices } from '../format/theme';
import { type Level, parseLevel } from '../model/level';
import { invalid, notNegative, oneOf } from '../model/validate';
import type { Output } from '../render/output';
import {
  type ChosenRenderer,
  openOutput,
  RENDERER_NAMES,
  type RendererName,
  wantsTerminal,
} from '../render/select';
import { shared } from '../runtime/shared';
import { canAnimate, demandedColor, showsColor } from '../terminal/streams/capabilities';
import type { OutputStream } from '../terminal/streams/stream';
import { findUnknownOptions, LOGGER_OPTIONS } from './option-names';
import type { LoggerOptions } from './options';

/** A logger's options, with the variables read, the stream looked at, and every default filled in. */
export interface Setup extends StyleChoices {
  readonly output: Output;
  readonly level: Level;
  readonly sanitizeInput: boolean;
  readonly maxDepth: number;
}

/** Settles what a logger was given. Throws for a wrong option; a wrong variable is passed to `warn`, once. */
export function createSetup(given: OutputStream | LoggerOptions, warn: (message: string) => void): Setup {
  if (typeof given !== 'object' || given === null)
    throw invalid('argument', given, 'a stream or an options object');
  const options: LoggerOptions = 'write' in given ? { stream: given } : given;
  const stream = options.stream ?? process.stderr;
  if (typeof stream.write !== 'function') throw invalid('stream', stream, 'an object with a write(string) method');

  const renderer = chooseRenderer(options.renderer ?? 'auto', stream, warn);
  // Events may be shown elsewhere, so they keep the caller's colours whatever this stream is.
  const sendsEvents = renderer !== 'live' && renderer !== 'plain' && !wantsTerminal(renderer);
  const choices = {
    level: parseLevel(options.level ?? readVariable('BULLETS_LEVEL', parseLevel, warn) ?? 'info'),
    color: options.color ?? demandedColor() ?? (sendsEvents || showsColor(stream)),
    unicode: options.unicode ?? isUnicodeSupported(),
    theme: checkTheme(options.theme ?? 'default'),
    specialBullets: options.specialBullets ?? false,
    bullets: checkBullets(options.bullets ?? {}),
    barWidth: clampBarWidth(options.progressBarWidth ?? 20),
    sanitizeInput: options.sanitizeInput ?? false,
    timestamps: options.timestamps ?? false,
    intercept: options.intercept ?? true,
    hideCursor: options.hideCursor ?? false,
    keepSpinning: options.keepSpinning ?? false,
    taskbar: options.taskbar ?? false,
    maxDepth: notNegative('maxDepth', options.maxDepth) ?? Infinity,
  };
  const secrets = checkSecrets(options.redact);
  const output = openOutput(renderer, stream);
  output.redact(secrets);
  findUnknownOptions(options, LOGGER_OPTIONS, warn);
  return { ...choices, output };
}

function chooseRenderer(
  option: NonNullable<LoggerOptions['renderer']>,
  stream: OutputStream,
  warn: (message: string) => void,
): ChosenRenderer {
  if (wantsTerminal(option)) {
    const ordinary = chooseRenderer('auto', stream, warn);
    return ordinary === 'live' ? option : ordinary;
  }
  if (typeof option === 'object') {
    if (typeof option.render === 'function') return option;
    throw invalid(
      'renderer',
      option,
      `one of ${RENDERER_NAMES.join(', ')}, or an object with a render(event) method`,
    );
  }
  let name = oneOf('renderer', option, RENDERER_NAMES);
  const parse = (text: string): RendererName => oneOf('renderer', text.toLowerCase(), RENDERER_NAMES);
  if (name === 'auto') name = readVariable('BULLETS_RENDERER', parse, warn) ?? name;
  if (name !== 'auto') return name;
  return canAnimate(stream) ? 'live' : 'plain';
}

function readVariable<T>(name: string, parse: (text: string) => T, warn: (message: string) => void): T | undefined {
  const text = process.env[name]?.trim();
  try {
    return text ? parse(text) : undefined;
  } catch (error) {
    const message = `${name} is ignored. ${(error as Error).message}`;
    const warned = shared('warned', () => new Set<string>());
    if (!warned.has(message)) warn(message);
    warned.add(message);
    return undefined;
  }
}
