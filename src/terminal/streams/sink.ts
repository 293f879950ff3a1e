import { reportFault } from '../../runtime/faults';
import { DirectWriter } from './direct-write';
import { announceUse } from './stdio-use';
import { type NodeStream, type OutputStream, stdioDescriptor } from './stream';

/** Writes to a stream. A stream that fails ends the output, never the program. */
export class Sink {
  readonly #stream: NodeStream;
  readonly #takesCallback: boolean;
  readonly #onFailure: ((error: unknown) => void) | undefined;
  #direct: DirectWriter | undefined;
  #started = false;
  #failed = false;
  #full = false;
  #writesUnderWay = 0;

  /** `onFailure` is told why the stream has failed. */
  constructor(stream: OutputStream, onFailure?: (error: unknown) => void) {
    this.#onFailure = onFailure;
    this.#stream = stream;
    this.#takesCallback = 'writableLength' in stream;
  }

  /** Whether the stream has asked for a pause. Frames wait for it; lines do not. */
  get stalled(): boolean {
    return this.#full && this.#stream.writableLength !== 0;
  }

  /** Whether a call of `write` is under way. A wrapper of `stream.write` knows our text from other code's by this. */
  get writing(): boolean {
    return this.#writesUnderWay > 0;
  }

  /**
   * Hands `text` to the stream before it returns. `skipsTap` lets it bypass our own wrapper of `stream.write`. A plain or
   * JSON logger on a terminal must not, because the live display's next frame would overwrite lines that it has not seen.
   */
  write(text: string, skipsTap: boolean = !this.#stream.isTTY): void {
    // A write after end() would destroy the stream, and with it what is still in its buffer.
    if (this.#failed || this.#stream.writableEnded) return;
    if (!this.#started) this.#start();
    const direct = this.#direct?.isUsable(skipsTap) ? this.#direct : undefined;
    this.#writesUnderWay++;
    try {
      if (!direct) this.#writeToStream(text);
      else if (direct.hasBacklog) direct.queue(text, this.#afterWrite);
      else direct.write(text);
    } catch (error) {
      // A stack overflow in the caller loses only this line.
      if (error instanceof RangeError) return;
      // A stream that throws is closed or broken, and so is a descriptor whose error has a code, such as EPIPE.
      if (!direct || (error as NodeJS.ErrnoException).code) this.#fail(error);
      else {
        // The fault is our own, and the stream may still work.
        reportFault(error);
        this.#direct = undefined;
        this.write(text);
      }
    } finally {
      this.#writesUnderWay--;
    }
  }

  #writeToStream(text: string): void {
    const stream = this.#stream;
    const accepted = this.#takesCallback ? stream.write(text, this.#afterWrite) : stream.write(text);
    if (accepted === false) this.#onBackpressure();
  }

  #start(): void {
    this.#started = true;
    const descriptor = stdioDescriptor(this.#stream);
    if (descriptor) announceUse(descriptor);
    this.#direct = descriptor && DirectWriter.open(this.#stream, descriptor);
  }

  #fail(error: unknown): void {
    if (this.#failed) return;
    this.#failed = true;
    this.#onFailure?.(error);
  }

  #onBackpressure(): void {
    if (this.#stream.errored) this.#fail(this.#stream.errored);
    else if (!this.#full && this.#stream.once) {
      this.#full = true;
      this.#stream.once('drain', () => {
        this.#full = false;
      });
    }
  }

  // The callback gets an error before the stream emits it, so no listener is needed until then.
  readonly #afterWrite = (error?: Error | null): void => {
    if (!error) return;
    this.#fail(error);
    this.#stream.off?.('error', ignore);
    this.#stream.on?.('error', ignore);
  };
}

function ignore(): void {}
