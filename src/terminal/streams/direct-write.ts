import { builtin } from '../../runtime/builtin';
import { isExiting, onExit } from '../../runtime/exit';
import { nativeBinding } from '../../runtime/host';
import { unpatched } from '../../runtime/patch';
import { Toggle } from '../../runtime/toggle';
import type { NodeStream } from './stream';

// Saved at import, so that a program's test which mocks it later does not swallow our lines.
const { writeSync } = builtin('fs');

/**
 * Writes straight to the descriptor of stdout or stderr, and makes it blocking. The stream would queue what a slow
 * pipe has not taken, or what follows a write that a signal has cut short, and `process.exit()` drops that queue.
 */
export class DirectWriter {
  readonly #stream: NodeStream;
  readonly #descriptor: number;
  readonly #isFile: boolean;
  readonly #ordinaryWrite = builtin('stream').Writable.prototype.write;
  readonly #binding = nativeBinding('fs');
  /** Our text that is queued in the stream, behind text that other code has written. */
  readonly #queued = new Set<{ text: string }>();
  readonly #flushOnExit = new Toggle(() => onExit(() => this.#writeQueued()));

  /** Returns `undefined` where the stream has to be used. For a Windows console, only the stream converts to UTF-16. */
  static open(stream: NodeStream, descriptor: number): DirectWriter | undefined {
    stream._handle?.setBlocking?.(true);
    const isFile = stream.constructor.name === 'SyncWriteStream';
    const usable = isFile || (stream._handle?.setBlocking && process.platform !== 'win32');
    return usable ? new DirectWriter(stream, descriptor, isFile) : undefined;
  }

  private constructor(stream: NodeStream, descriptor: number, isFile: boolean) {
    this.#stream = stream;
    this.#descriptor = descriptor;
    this.#isFile = isFile;
  }

  /** Whether text is waiting in the stream, which a direct write would overtake. */
  get hasBacklog(): boolean {
    return this.#stream.writableLength !== 0 || Boolean(this.#stream.writableCorked);
  }

  /** It is not usable while the stream is patched or `fs` is mocked. With `skipsTap`, our own patch does not count. */
  isUsable(skipsTap: boolean): boolean {
    const { write } = this.#stream;
    return (skipsTap ? unpatched(write) : write) === this.#ordinaryWrite && !this.#isFsMocked();
  }

  /** Writes all of `text` to the descriptor, however long its reader takes. */
  write(text: string): void {
    let rest: string | Buffer = text;
    for (;;) {
      try {
        const written = writeSync(this.#descriptor, rest as string);
        if (this.#isFile || written === Buffer.byteLength(rest)) return;
        rest = (typeof rest === 'string' ? Buffer.from(rest) : rest).subarray(written);
      } catch (error) {
        if ((error as NodeJS.ErrnoException).code !== 'EAGAIN') throw error;
        this.#waitForReader();
      }
    }
  }

  /** Writes through the stream, to keep the order of the lines. If the process exits first, our copy is written. */
  queue(text: string, after: (error?: Error | null) => void): void {
    if (isExiting()) {
      this.#writeQueued();
      this.write(text);
      return;
    }
    const entry = { text };
    this.#queued.add(entry);
    this.#flushOnExit.set(true);
    this.#stream.write(text, (error) => {
      this.#queued.delete(entry);
      this.#flushOnExit.set(this.#queued.size > 0);
      after(error);
    });
  }

  /** mock-fs replaces the functions behind `fs`, and keeps what is written to stdout and stderr in memory. */
  #isFsMocked(): boolean {
    const write = this.#binding?.writeString;
    return typeof write === 'function' && write.name !== 'writeString';
  }

  #waitForReader(): void {
    // Whoever opens the same pipe makes it non-blocking again: a first console.log, or a Node child.
    this.#stream._handle?.setBlocking?.(true);
    // Sleep for 1 ms, so that there is no busy loop if the pipe stays non-blocking.
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
  }

  #writeQueued(): void {
    const rest = [...this.#queued].map((each) => each.text).join('');
    this.#queued.clear();
    // The other writer may have been cut off in the middle of a line.
    if (rest !== '') this.write(`\n${rest}`);
  }
}
