import type { Writable } from 'node:stream';

/** Where output goes: anything with `write(string)`. */
export interface OutputStream {
  /** Takes the text. */
  write(text: string): unknown;
  /** Whether it is a terminal. */
  isTTY?: boolean;
  /** The terminal's width. */
  columns?: number;
  /** The terminal's height. */
  rows?: number;
}

/** What Node's own streams have besides. A caller's stream may have none of it. */
export type NodeStream = OutputStream &
  Partial<Pick<Writable, 'on' | 'once' | 'off' | 'errored' | 'writableEnded' | 'writableLength'>> & {
    write(text: string, callback: (error?: Error | null) => void): unknown;
    fd?: number;
    path?: unknown;
    _handle?: { setBlocking?(blocking: boolean): void; getWindowSize?(size: number[]): number };
  };

/** The file descriptor, if `stream` is this process's stdout or stderr. */
export function stdioDescriptor(stream: NodeStream): 1 | 2 | undefined {
  if (stream.fd === 1 && stream === process.stdout) return 1;
  return stream.fd === 2 && stream === process.stderr ? 2 : undefined;
}

/** Writes to a stream. A stream that fails ends the output, never the program. */
export class Sink {
  readonly #stream: NodeStream;
  readonly #takesCallback: boolean;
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

  /** Hands `text` to the stream before it returns. */
  write(text: string): void {
    const stream = this.#stream;
    // A write after end() would destroy the stream, and with it what is still in its buffer.
    if (this.#failed || stream.writableEnded) return;
    try {
      if (!this.#started) this.#start();
      const accepted = this.#takesCallback ? stream.write(text, this.#afterWrite) : stream.write(text);
      if (accepted === false) this.#refused();
    } catch {
      this.#failed = true;
    }
  }

  #start(): void {
    this.#started = true;
    // process.exit() drops what a slow pipe has not taken yet. A blocking pipe has taken everything.
    if (stdioDescriptor(this.#stream)) this.#stream._handle?.setBlocking?.(true);
  }

  #refused(): void {
    if (this.#stream.errored) this.#failed = true;
    else if (!this.#full && this.#stream.once) {
      this.#full = true;
      this.#stream.once('drain', () => {
        this.#full = false;
      });
    }
  }

  // The callback hears of an error before the stream emits it, so no listener is needed until then.
  readonly #afterWrite = (error?: Error | null): void => {
    if (!error) return;
    this.#failed = true;
    this.#stream.off?.('error', ignore);
    this.#stream.on?.('error', ignore);
  };
}

function ignore(): void {}
