import { ESCAPE_SEQUENCE } from '../format/sanitize';
import { Secrets } from '../format/secrets';
import { applyBackspaces, lastDrawn } from '../render/commands/redrawn';
import { afterPolling, type Undo } from '../runtime/timers';
import { WholeLines } from './whole-lines';

/** A line that has not grown for this long is probably a question. */
const PAUSE_MS = 500;

/** Splits the text of one stream into the lines that the option `onLine` gets: without colours, and not redacted. */
export class LineListener {
  readonly #lines = new WholeLines(new Secrets(), (block) => this.#pass(block));
  readonly #onLine: (line: string) => void;
  /** Is set for both parts of a line that was cut at a pause. A part that is empty is no line, and is left out. */
  #isPart = false;
  #stopTimer: Undo | undefined;

  constructor(onLine: (line: string) => void) {
    this.#onLine = onLine;
  }

  /** Takes the next piece of text. */
  write(text: string): void {
    this.#stopTimer?.();
    this.#lines.write(text);
    if (this.#lines.holdsText) this.#stopTimer = afterPolling(PAUSE_MS, () => this.flush());
  }

  /** Passes on a line that has no end yet. */
  flush(): void {
    this.#stopTimer?.();
    this.#isPart = true;
    this.#lines.end();
    // Passing the first part has cleared the flag, and what comes next is the second.
    this.#isPart = true;
  }

  #pass(block: string): void {
    for (const raw of block.slice(0, -1).split('\n')) {
      const line = applyBackspaces(lastDrawn(raw)).replace(ESCAPE_SEQUENCE, '');
      if (line !== '' || !this.#isPart) this.#onLine(line);
      this.#isPart = false;
    }
  }
}
