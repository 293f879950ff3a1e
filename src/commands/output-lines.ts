import type { Redactor } from '../format/redact';
import { ESCAPE_SEQUENCE } from '../format/sanitize';
import type { Cleaner } from '../model/value';

/** A line that never ends is broken after this many characters. */
const MAX_LINE = 65_536;
const BINARY = '[binary data]';
/** Back to the start of the line, as a character or as a cursor code. */
const RETURN = /\r|\x1b\[[01]?G/;

/** Turns what a program prints into the cleaned lines that a person would have been left with. */
export class OutputLines {
  readonly #clean: Cleaner;
  readonly #redactor: Redactor | undefined;
  readonly #onLine: (line: string) => void;
  /** The end of the text so far, if it may turn out to begin a secret. */
  #held = '';
  #line = '';
  #inBinary = false;

  constructor(settings: { clean: Cleaner; redactor: Redactor | undefined }, onLine: (line: string) => void) {
    this.#clean = settings.clean;
    this.#redactor = settings.redactor;
    this.#onLine = onLine;
  }

  /** The line that has begun and not ended; empty if there is none. */
  get unfinished(): string {
    // An escape sequence that the chunk border has cut is not text.
    return this.#show(this.#line.replace(/\x1b(\[[0-?]*)?$/, ''));
  }

  /** Takes the next piece of text. */
  write(piece: string): void {
    const text = this.#held + piece;
    const settled = this.#redactor?.settledLength(text) ?? text.length;
    this.#held = text.slice(settled);
    this.#split(text.slice(0, settled));
  }

  /** Takes the end of the text. */
  end(): void {
    this.#split(this.#held);
    if (this.#line !== '') this.#emit(this.#line);
    this.#held = this.#line = '';
  }

  #split(text: string): void {
    const lines = (this.#line + (this.#redactor?.redact(text) ?? text)).split('\n');
    let rest = lines.pop() ?? '';
    for (const line of lines) this.#emit(line);
    if (rest.length > MAX_LINE) rest = lastDrawn(rest) + (rest.endsWith('\r') ? '\r' : '');
    if (rest.length > MAX_LINE) {
      this.#emit(rest);
      rest = '';
    }
    this.#line = rest;
  }

  #emit(raw: string): void {
    const line = this.#show(raw);
    if (line !== BINARY || !this.#inBinary) this.#onLine(line);
    this.#inBinary = line === BINARY;
  }

  #show(raw: string): string {
    return looksBinary(raw) ? BINARY : this.#clean(lastDrawn(raw));
  }
}

/** Of a line that a progress meter has drawn again and again, the last version that shows anything. */
function lastDrawn(line: string): string {
  if (!RETURN.test(line)) return line;
  return line.split(RETURN).findLast((version) => version.replace(ESCAPE_SEQUENCE, '').trim() !== '') ?? '';
}

/** Text in a legacy encoding has undecodable bytes too, but no control characters among them. */
function looksBinary(line: string): boolean {
  return line.includes('\0') || (line.includes('\ufffd') && /[\x01-\x06\x0e-\x1a]/.test(line));
}
