import type { Cleaner } from '../../model/value';
import { applyBackspaces, lastDrawn } from './redrawn';

const BINARY = '[binary data]';
/** Control characters that do not occur in ordinary text. */
const BINARY_CONTROL = /[\x00-\x06\x0e-\x1a\x7f]/g;

/** Turns a program's raw lines into cleaned lines that read as they would have on a terminal. */
export class ReadableLines {
  readonly #clean: Cleaner;
  #inBinary = false;

  constructor(clean: Cleaner) {
    this.#clean = clean;
  }

  /** Splits a block into lines. Secrets are hidden first, because a secret may span several lines. */
  split(block: string): string[] {
    const lines = this.#clean.secrets.redact(block).split('\n');
    if (lines.at(-1) === '') lines.pop();
    return lines;
  }

  /** Cleans the next lines for display. Consecutive binary lines become one `[binary data]`. */
  show(lines: readonly string[]): string[] {
    const shown: string[] = [];
    for (const line of lines) {
      const binary = looksBinary(line);
      if (!binary) shown.push(this.#clean(applyBackspaces(lastDrawn(line))));
      else if (!this.#inBinary) shown.push(BINARY);
      this.#inBinary = binary;
    }
    return shown;
  }
}

/** Neither sign is enough alone: Latin-1 text has undecodable bytes, and `find -print0` prints single NULs. */
function looksBinary(line: string): boolean {
  const controls = line.match(BINARY_CONTROL)?.length ?? 0;
  if (controls === 0) return false;
  const undecoded = line.split('\ufffd').length - 1;
  if (undecoded > 0) return (controls + undecoded) * 8 > line.length;
  return controls * 3 > line.length && /[\x00-\x06\x0e-\x1a]{2}/.test(line);
}
