import type { ExecOptions } from '../rows/options';
import type { RowControl } from '../rows/row-control';
import { Decoder } from './decoder';
import { OutputLines } from './output-lines';

const DEFAULT_TAIL = 5;

type StreamName = 'stdout' | 'stderr';

/** Takes the decoded text of one stream. */
export interface TextReader {
  write(text: string): void;
  end?(): void;
}

/** Picks the events of a nested child out of its output, and shows them. */
export interface NestedRows {
  /** A reader that passes all other text to `collect`, and the length of a line that it cannot read to `skip`. */
  reader(collect: (text: string) => void, skip: (length: number) => void): TextReader;
  /** Ends the rows that the child has left running. */
  end(outcome: 'error' | 'cancelled'): void;
}

/** Opens the nested rows under a command's own. */
export type Nest = (control: RowControl) => NestedRows;

interface Channel {
  readonly decoder: Decoder;
  readonly lines: OutputLines;
  /** Takes the decoded text. With `nested`, it picks the events out first. */
  readonly reader: TextReader;
  text: string;
}

/** Collects the output of one run of a command, and keeps the last lines of it under the command's row. */
export class Capture {
  /** The bytes collected so far. The events of a nested child are not collected. */
  size = 0;
  readonly #control: RowControl;
  readonly #tail: number;
  readonly #lines: string[] = [];
  /** The last lines that show anything. */
  readonly #latest: string[] = [];
  readonly #channels: Record<StreamName, Channel>;
  readonly #replay: NestedRows | undefined;
  #open = true;

  constructor(control: RowControl, options: ExecOptions, nest: Nest) {
    this.#control = control;
    this.#tail = Math.floor(options.tail ?? DEFAULT_TAIL);
    this.#replay = options.nested ? nest(control) : undefined;
    this.#channels = { stdout: this.#createChannel(options), stderr: this.#createChannel(options) };
    control.row.output = this.#lines;
  }

  /** The text of both streams so far. */
  get texts(): Record<StreamName, string> {
    return { stdout: this.#channels.stdout.text, stderr: this.#channels.stderr.text };
  }

  /** Takes a chunk of one stream. */
  write(name: StreamName, chunk: Uint8Array): void {
    if (!this.#open) return;
    const { decoder, reader } = this.#channels[name];
    if (!this.#replay) this.size += chunk.length;
    reader.write(decoder.write(chunk));
    if (this.#tail === 0 || !this.#control.row.running) return;
    const unfinished = Object.values(this.#channels).flatMap(({ lines }) => lines.unfinished || []);
    this.#control.row.detail = this.#latest.concat(unfinished).slice(-this.#tail);
    this.#control.changed('progress');
  }

  /** Takes the end of both streams; later chunks are ignored. `cancelled` says that we ended the command. */
  end(cancelled: boolean): void {
    if (!this.#open) return;
    this.#open = false;
    for (const { decoder, reader, lines } of Object.values(this.#channels)) {
      reader.write(decoder.end());
      reader.end?.();
      lines.end();
    }
    this.#replay?.end(cancelled ? 'cancelled' : 'error');
  }

  #addLine(line: string): void {
    this.#lines.push(line);
    if (line.trim() !== '' && this.#latest.push(line) > this.#tail) this.#latest.shift();
  }

  #createChannel({ encoding }: ExecOptions): Channel {
    const replay = this.#replay;
    const lines = new OutputLines(this.#control.origin.config.settings, (line) => this.#addLine(line));
    const collect = (text: string): void => {
      if (replay) this.size += Buffer.byteLength(text);
      channel.text += text;
      lines.write(text);
    };
    // Counted as output, or a line without end would never reach `maxBuffer`.
    const skip = (length: number): void => {
      this.size += length;
    };
    const reader = replay?.reader(collect, skip) ?? { write: collect };
    const channel: Channel = { decoder: new Decoder(encoding), lines, reader, text: '' };
    return channel;
  }
}
