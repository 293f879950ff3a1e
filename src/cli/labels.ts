import stringWidth from 'fast-string-width';
import picocolors from 'picocolors';
import type { Command } from './commands';

/** Red is left out, since it would look like a failure. */
const COLORS = ['cyan', 'magenta', 'green', 'yellow', 'blue'] as const;
/** A command line that stands in for a name is shortened if it has more characters than this. */
const MAX_NAME = 26;

/** A command with the texts that show it among others. They always have colour; a logger without colour strips it. */
export interface Label {
  readonly command: Command;
  /** A short name in its colour. */
  readonly name: string;
  /** What stands before each of its lines. All prefixes have the same width. */
  readonly prefix: string;
}

/** A label for each command. */
export function labelsFor(commands: Command[]): Label[] {
  const colors = picocolors.createColors(true);
  const shortName = ({ name, line }: Command): string => name ?? shorten(line);
  const width = Math.max(...commands.map((command) => stringWidth(shortName(command))));
  return commands.map((command, index) => {
    const paint = colors[COLORS[index % COLORS.length] ?? 'cyan'];
    const name = shortName(command);
    const padding = ' '.repeat(width - stringWidth(name));
    return { command, name: paint(name), prefix: paint(`${name}${padding} |`) };
  });
}

/**
 * Leaves out words in the middle, since similar commands tend to differ in their program or in their last argument.
 * No word is split, because a CI service would not mask a part of a secret.
 */
function shorten(line: string): string {
  const words = line.trim().split(/\s+/);
  if (words.length < 3 || words.join(' ').length <= MAX_NAME) return words.join(' ');
  const keeping = (count: number): string => [...words.slice(0, count), '..', words.at(-1)].join(' ');
  let count = 1;
  while (keeping(count + 1).length <= MAX_NAME) count++;
  return keeping(count);
}
