import { isError } from '../model/error-text';
import { builtin } from '../runtime/builtin';

// Saved at import, so that a program's test which mocks it later does not swallow our lines.
const { writeSync } = builtin('fs');

/** A file that text is appended to at once, so that it is whole however the process ends. */
export class LogFile {
  readonly #path: string;
  readonly #onFailure: (error: unknown) => void;
  #descriptor: number | undefined;
  #hasFailed = false;
  /** Whether a write that failed has left half a line. */
  #midLine = false;

  /** Makes the file's folder, and opens it. Throws if it cannot. `onFailure` is told of the first write that fails. */
  constructor(path: string | URL, onFailure: (error: unknown) => void) {
    const { existsSync, mkdirSync, openSync } = builtin('fs');
    const { dirname, resolve } = builtin('path');
    this.#path = resolve(
      typeof path === 'string' && !path.startsWith('file://') ? path : builtin('url').fileURLToPath(path),
    );
    this.#onFailure = onFailure;
    // On Windows, making the root of a drive fails although it exists.
    if (!existsSync(dirname(this.#path))) mkdirSync(dirname(this.#path), { recursive: true });
    // In append mode each write goes to the end, so several processes can share the file.
    this.#descriptor = openSync(this.#path, 'a');
  }

  /** Its absolute path, unless something is missing from it. */
  get path(): string | undefined {
    return this.#hasFailed ? undefined : this.#path;
  }

  /** Appends `lines`. After a failure it still tries each time, because a full disk may get room again. */
  write(lines: string): void {
    const descriptor = this.#descriptor;
    if (descriptor === undefined) return;
    const text = this.#midLine ? `\n${lines}` : lines;
    try {
      let written = writeSync(descriptor, text);
      this.#midLine = written < Buffer.byteLength(text);
      if (!this.#midLine) return;
      const bytes = Buffer.from(text);
      while (written < bytes.length) written += writeSync(descriptor, bytes, written);
      this.#midLine = false;
    } catch (error) {
      if (this.#hasFailed) return;
      this.#hasFailed = true;
      this.#onFailure(error);
    }
  }

  /** Closes it. What is written afterwards is dropped. */
  close(): void {
    const descriptor = this.#descriptor;
    this.#descriptor = undefined;
    try {
      if (descriptor !== undefined) builtin('fs').closeSync(descriptor);
    } catch (error) {
      // A network file system may report a failed write only now.
      if (!this.#hasFailed) this.#onFailure(error);
    }
  }
}

/** The warning about a log file or a stream that cannot be written to. */
export function describeFailure(name: string | URL, error: unknown): string {
  return `the log in ${name} is incomplete, because writing failed: ${isError(error) ? error.message : String(error)}`;
}
