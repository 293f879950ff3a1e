import { reportFault } from '../../runtime/faults';
import { DirectWriter } from './direct-write';
import { announceUse } from './stdio-use';
import { type NodeStream, type OutputStream, stdioDescriptor } from './stream';

/** Writes to a stream. A stream that fails ends the output, never the program. */
export class Sink {
  readonly #stream: NodeStream;
  readonly #takesCallback: boolean;
  #direct: DirectWriter | undefined;
  #started = false;
  #failed = false;
  #full = false;

  constructor(stream: OutputStream) {
    this.#stream = stream;
    this.#takesCallback = 'writableLength' in stream;
  }

  /** Whether the stream has asked for a pause. Frames wait for it; lines do not. */
  get stalled(): boolean {
    return this.#full && this.#stream.writableLength !== 0;
  }

  /**
   * Hands `text` to the stream before it returns. `skipsTap` lets it bypass our own wrapper of `stream.write`. A plain or
   * JSON logger on a terminal must not, because the live display's next frame would overwrite lines that it has not seen.
   */
  write(text: string, skipsTap: boolean = !this.#stream.isTTY): void {
    const stream = this.#stream;
    // A write after end() would destroy the stream, and with it what is still in its buffer.
    if (this.#failed || stream.writableEnded) return;
    if (!this.#started) this.#start();
    try {
      if (this.#writeDirectly(text, skipsTap)) return;
      const accepted = this.#takesCallback ? stream.write(text, this.#afterWrite) : stream.write(text);
      if (accepted === false) this.#onBackpressure();
    } catch (error) {
      // A stream that throws is closed or broken. But a stack overflow in the caller loses only this line.
      this.#failed = !(error instanceof RangeError);
    }
  }

  #writeDirectly(text: string, skipsTap: boolean): boolean {
    try {
      return this.#direct?.write(text, skipsTap, this.#afterWrite) === true;
    } catch (error) {
      // An error of the system, such as EPIPE, has a code. Any other is our own, and the stream may still work.
      if ((error as NodeJS.ErrnoException).code || error instanceof RangeError) throw error;
      reportFault(error);
      this.#direct = undefined;
      return false;
    }
  }

  #start(): void {
    this.#started = true;
    const descriptor = stdioDescriptor(this.#stream);
    if (descriptor) announceUse(descriptor);
    this.#direct = descriptor && DirectWriter.open(this.#stream, descriptor);
  }

  #onBackpressure(): void {
    if (this.#stream.errored) this.#failed = true;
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
    this.#failed = true;
    this.#stream.off?.('error', ignore);
    this.#stream.on?.('error', ignore);
  };
}

function ignore(): void {}
