import type { Secrets } from '../format/secrets';
import { lastDrawn } from './redrawn';

/** A line that never ends is broken after this many characters. */
const MAX_LINE = 65_536;
/** A percentage or an erase code: a line with one is a meter, which is drawn over itself. */
const METER = /\d ?%|\x1b\[[0-2]?K/;

/** Cuts a program's text into blocks of whole lines, never through a secret. The text itself is left as it is. */
export class WholeLines {
  readonly #secrets: Secrets;
  readonly #onBlock: (block: string) => void;
  #rest = '';
  #sawNewline = false;

  /** Each block ends in a newline. */
  constructor(secrets: Secrets, onBlock: (block: string) => void) {
    this.#secrets = secrets;
    this.#onBlock = onBlock;
  }

  /** Whether there is text that has not been passed on. */
  get holdsText(): boolean {
    return this.#rest !== '';
  }

  /** The text that has not been passed on, as far as it can be shown. */
  get unfinished(): string {
    // An escape sequence that the chunk border has cut is not text.
    return this.#rest
      .slice(0, this.#secrets.safeCut(this.#rest, this.#rest.length))
      .replace(/\x1b(\[[0-?]*)?$/, '');
  }

  /** Takes the next piece of text. */
  write(piece: string): void {
    this.#rest += piece;
    if (piece.includes('\n') || (this.#sawNewline && this.#secrets.any)) this.#passLines();
    if (this.#rest.length <= MAX_LINE) return;
    if (this.#sawNewline && !this.#rest.includes('\n')) {
      this.#rest = lastDrawn(this.#rest) + (this.#rest.endsWith('\r') ? '\r' : '');
      if (this.#rest.length <= MAX_LINE) return;
    }
    // Breaking at a space keeps whole a secret that only a CI service knows. Without one, memory comes first.
    const end = this.#rest.lastIndexOf('\r') + 1 || this.#rest.lastIndexOf(' ') + 1 || this.#rest.length;
    this.#passUnended(this.#secrets.safeCut(this.#rest, end));
  }

  /** Passes on the line that has begun, though more of it may come. */
  breakLine(): void {
    this.#passUnended(this.unfinished.length);
  }

  /** Takes the end of the text. */
  end(): void {
    this.#passUnended(this.#rest.length);
  }

  #passLines(): void {
    const text = this.#rest;
    this.#sawNewline = true;
    let end = text.lastIndexOf('\n') + 1;
    for (let safe = this.#secrets.safeCut(text, end); safe < end; safe = this.#secrets.safeCut(text, end)) {
      end = safe === 0 ? 0 : text.lastIndexOf('\n', safe - 1) + 1;
    }
    this.#rest = text.slice(end);
    if (end > 0) this.#onBlock(text.slice(0, end));
  }

  #passUnended(length: number): void {
    if (length === 0) return;
    const text = this.#rest.slice(0, length);
    this.#rest = this.#rest.slice(length);
    const lines = this.#sawNewline ? text : returnsAsNewlines(text);
    this.#onBlock(lines.endsWith('\n') ? lines : `${lines}\n`);
  }
}

/** In text without any newline, a carriage return ends the line, unless a meter goes on. */
function returnsAsNewlines(text: string): string {
  const lines = text.replace(/^\r/, '').split('\r');
  return lines.filter((line, index) => !(METER.test(line) && METER.test(lines[index + 1] ?? ''))).join('\n');
}
