import { isError } from '../model/error-text';
import { builtin } from '../runtime/builtin';
import { FileSystem } from './file-system';

// Saved at import, so that a program's test which mocks it later does not swallow our lines.
const { writeSync } = builtin('fs');

/** A file that text is appended to at once, so that it is whole however the process ends. */
export class LogFile {
  readonly #path: string;
  readonly #onFailure: (error: unknown) => void;
  readonly #system: FileSystem;
  #descriptor: number | undefined;
  #hasFailed = false;
  /** Whether a write that failed has left half a line. */
  #midLine = false;

  /** Opens the file at an absolute `path`, and makes its folder. Throws if it cannot. `onFailure` is told of the first write that fails. */
  constructor(path: string, onFailure: (error: unknown) => void, system: FileSystem = new FileSystem('present')) {
    const { existsSync, mkdirSync, openSync } = builtin('fs');
    const folder = builtin('path').dirname(path);
    this.#path = path;
    this.#onFailure = onFailure;
    this.#system = system;
    this.#descriptor = system.run(() => {
      // On Windows, making the root of a drive fails although it exists.
      if (!existsSync(folder)) mkdirSync(folder, { recursive: true });
      // In append mode each write goes to the end, so several processes can share the file.
      return openSync(path, 'a');
    });
  }

  /** Its absolute path, or `undefined` once a write has failed. */
  get path(): string | undefined {
    return this.#hasFailed ? undefined : this.#path;
  }

  /** Appends `lines`. After a failure it still tries each time, because a full disk may get room again. */
  write(lines: string): void {
    const descriptor = this.#descriptor;
    if (descriptor === undefined) return;
    const text = this.#midLine ? `\n${lines}` : lines;
    try {
      this.#system.run(() => this.#writeAll(descriptor, text));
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
      if (descriptor !== undefined) this.#system.run(() => builtin('fs').closeSync(descriptor));
    } catch (error) {
      // A network file system may report a failed write only now.
      if (!this.#hasFailed) this.#onFailure(error);
    }
  }

  #writeAll(descriptor: number, text: string): void {
    let written = writeSync(descriptor, text);
    this.#midLine = written < Buffer.byteLength(text);
    if (!this.#midLine) return;
    const bytes = Buffer.from(text);
    while (written < bytes.length) written += writeSync(descriptor, bytes, written);
    this.#midLine = false;
  }
}

/** The absolute form of a path or a `file:` URL. A relative path starts in `folder`. */
export function absolutePath(path: string | URL, folder = '.'): string {
  const isUrl = typeof path !== 'string' || path.startsWith('file://');
  return builtin('path').resolve(folder, isUrl ? builtin('url').fileURLToPath(path) : path);
}

/** The warning about a log file or a stream that cannot be written to. */
export function describeFailure(name: string | URL, error: unknown): string {
  return `the log in ${name} is incomplete, because writing failed: ${isError(error) ? error.message : String(error)}`;
}
