import { invalid } from '../model/validate';
import type { Cleaner } from '../model/value';
import type { Settings } from '../rows/config';
import type { ExecOptions } from '../rows/options';

/** A program to run. */
export interface Program {
  readonly command: string;
  readonly args: readonly string[];
  /** What to add to this process's variables. */
  readonly env: NodeJS.ProcessEnv;
  /** The descriptor of the terminal, if it is to write there itself. */
  readonly terminal: number | undefined;
  readonly options: ExecOptions;
}

/** The program that a call of `exec` names. Throws if it names none. */
export function programOf(
  command: string,
  args: readonly string[],
  options: ExecOptions,
  settings: Settings,
): Program {
  if (typeof command !== 'string' || command === '') throw invalid('command', command, 'the name of a program');
  if (!Array.isArray(args)) throw invalid('args', args, 'an array of strings');
  const terminal = options.interactive ? settings.terminal : undefined;
  // On the terminal nobody would read a child's events.
  const env = environmentFor(terminal ? { ...options, nested: false } : options, settings);
  return { command, args: args.map(String), env, terminal, options };
}

/** The program as a person would type it. Cleaned word by word, before quoting can change how a secret is spelled. */
export function commandLineOf({ command, args }: Program, clean: Cleaner): string {
  return [command, ...args].map((word) => quoted(clean(word))).join(' ');
}

function environmentFor({ env, nested }: ExecOptions, { level, output }: Settings): NodeJS.ProcessEnv {
  if (nested) {
    const display = output.appendsOnly ? 'plain' : 'live';
    return { BULLETS_LEVEL: level, ...env, BULLETS_RENDERER: 'json', BULLETS_NESTED: display };
  }
  // If this process is itself a nested child, its own children must not take up the JSON renderer unasked.
  const renderer = process.env.BULLETS_RENDERER === 'json' ? { BULLETS_RENDERER: undefined } : undefined;
  return { ...renderer, BULLETS_NESTED: undefined, ...env };
}

function quoted(word: string): string {
  return /^[^\s"']+$/.test(word) ? word : `"${word.replaceAll('"', '\\"').replaceAll('\n', '\\n')}"`;
}
