import type { Secrets } from '../format/secrets';
import { lastDrawn } from '../render/commands/redrawn';

/** A line that never ends is broken after this many characters. */
const MAX_LINE = 65_536;
/** A percentage or an erase code: a line with one is taken for a progress meter, which redraws itself. */
const METER = /\d ?%|\x1b\[[0-2]?K/;

/** Splits a program's text into blocks of complete lines, never in the middle of a secret. */
export class WholeLines {
  readonly #secrets: Secrets;
  readonly #onBlock: (block: string) => void;
  #buffer = '';
  #sawNewline = false;

  /** Each block that `onBlock` gets ends in a newline. */
  constructor(secrets: Secrets, onBlock: (block: string) => void) {
    this.#secrets = secrets;
    this.#onBlock = onBlock;
  }

  /** Whether any text is still buffered. */
  get holdsText(): boolean {
    return this.#buffer !== '';
  }

  /** The buffered text, without an ending that may be the start of a secret or of an escape sequence. */
  get unfinished(): string {
    return this.#buffer
      .slice(0, this.#secrets.safeCut(this.#buffer, this.#buffer.length))
      .replace(/\x1b(\[[0-?]*)?$/, '');
  }

  /** Takes the next piece of text. */
  write(piece: string): void {
    this.#buffer += piece;
    if (piece.includes('\n') || (this.#sawNewline && this.#secrets.any)) this.#emitLines();
    if (this.#buffer.length <= MAX_LINE) return;
    if (this.#sawNewline && !this.#buffer.includes('\n')) {
      this.#buffer = lastDrawn(this.#buffer) + (this.#buffer.endsWith('\r') ? '\r' : '');
      if (this.#buffer.length <= MAX_LINE) return;
    }
    // Breaking at a space keeps whole a secret that only a CI service knows. Without one, memory comes first.
    const end = this.#buffer.lastIndexOf('\r') + 1 || this.#buffer.lastIndexOf(' ') + 1 || this.#buffer.length;
    this.#emitUnfinished(this.#secrets.safeCut(this.#buffer, end));
  }

  /** The block that `text`, the start of what is buffered, would be if it were emitted now. */
  asBlock(text: string): string {
    const lines = this.#sawNewline ? text : returnsAsNewlines(text);
    return lines.endsWith('\n') ? lines : `${lines}\n`;
  }

  /** Emits all that is buffered. */
  end(): void {
    this.#emitUnfinished(this.#buffer.length);
  }

  #emitLines(): void {
    const text = this.#buffer;
    this.#sawNewline = true;
    let end = text.lastIndexOf('\n') + 1;
    for (let safe = this.#secrets.safeCut(text, end); safe < end; safe = this.#secrets.safeCut(text, end)) {
      end = safe === 0 ? 0 : text.lastIndexOf('\n', safe - 1) + 1;
    }
    this.#buffer = text.slice(end);
    if (end > 0) this.#onBlock(text.slice(0, end));
  }

  #emitUnfinished(length: number): void {
    if (length === 0) return;
    const text = this.#buffer.slice(0, length);
    this.#buffer = this.#buffer.slice(length);
    this.#onBlock(this.asBlock(text));
  }
}

/** Output without any newline uses carriage returns as line ends, except between two frames of a progress meter. */
function returnsAsNewlines(text: string): string {
  const lines = text.replace(/^\r/, '').split('\r');
  return lines.filter((line, index) => !(METER.test(line) && METER.test(lines[index + 1] ?? ''))).join('\n');
}
