import type { Redact } from '../../model/row';
import { onExit } from '../../runtime/exit';
import { Toggle } from '../../runtime/toggle';
import { beforeSignal } from './signals';

/** More than this is written out early, so that memory use is bounded. */
const MAX_BYTES = 1024 * 1024;
const NEWLINE = 0x0a;

/** Output that cannot be written yet, because a prompt or the dashboard is on the screen. None of it is ever lost. */
export class HeldOutput {
  readonly #flush: () => void;
  readonly #hooks = new Toggle(() => [onExit(this.#flush), beforeSignal(this.#flush)]);
  #chunks: Buffer[] = [];
  #bytes = 0;

  /** `flush` has to `take` the text and write it. It is called when too much is held, at exit, and before a signal. */
  constructor(flush: () => void) {
    this.#flush = flush;
  }

  /** Whether nothing is held. */
  get empty(): boolean {
    return this.#chunks.length === 0;
  }

  /** Holds a copy of `chunk`, because its writer may use the same buffer again. */
  add(chunk: string | Buffer): void {
    this.#hooks.set(true);
    const bytes = Buffer.from(chunk);
    this.#chunks.push(bytes);
    this.#bytes += bytes.length;
    // Flush only at the end of a line, or the next frame would be drawn over the line's first part.
    if (this.#bytes > MAX_BYTES && bytes.at(-1) === NEWLINE) this.#flush();
  }

  /** Hides a new secret in what is held. */
  redact(redact: Redact): void {
    if (!this.empty) this.#chunks = [Buffer.from(redact(Buffer.concat(this.#chunks).toString()))];
  }

  /** Returns all that is held, and forgets it. */
  take(): string {
    this.#hooks.set(false);
    this.#bytes = 0;
    return Buffer.concat(this.#chunks.splice(0)).toString();
  }
}
