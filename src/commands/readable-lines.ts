import type { Settings } from '../rows/config';
import { applyBackspaces, lastDrawn } from './redrawn';

const BINARY = '[binary data]';
/** The control characters that no text has a use for. */
const ALIEN = /[\x00-\x06\x0e-\x1a\x7f]/g;

/** Turns the lines that a program printed into the cleaned ones that a person would have been left with. */
export class ReadableLines {
  readonly #settings: Settings;
  #inBinary = false;

  constructor(settings: Settings) {
    this.#settings = settings;
  }

  /** The lines of a block, with only their secrets hidden: one may span several lines. */
  split(block: string): string[] {
    const lines = this.#settings.output.secrets.redact(block).split('\n');
    if (lines.at(-1) === '') lines.pop();
    return lines;
  }

  /** The next lines as they are shown. A run of binary ones shows as one. */
  show(lines: readonly string[]): string[] {
    const shown: string[] = [];
    for (const line of lines) {
      const binary = looksBinary(line);
      if (!binary) shown.push(this.#settings.clean(applyBackspaces(lastDrawn(line))));
      else if (!this.#inBinary) shown.push(BINARY);
      this.#inBinary = binary;
    }
    return shown;
  }
}

/** Text in a legacy encoding has bytes that do not decode, and a list of names has zeros, but neither has both. */
function looksBinary(line: string): boolean {
  const aliens = line.match(ALIEN)?.length ?? 0;
  if (aliens === 0) return false;
  const undecoded = line.split('\ufffd').length - 1;
  if (undecoded > 0) return (aliens + undecoded) * 8 > line.length;
  return aliens * 3 > line.length && /[\x00-\x06\x0e-\x1a]{2}/.test(line);
}
