import { EventLines, MAX_EVENT_LINE } from '../events/event-lines';
import { Replay } from '../events/replay';
import type { CommandOutput } from '../render/commands/command-output';
import type { RowControl } from '../rows/row-control';
import { Decoder, decodeData } from './decoder';
import type { ExecOptions } from './options';
import { RunnerCommands, withoutMask } from './runner-commands';
import { WholeLines } from './whole-lines';

/** One of the two streams that a program prints to. */
export type StreamName = 'stdout' | 'stderr';

interface Channel {
  readonly decoder: Decoder;
  /** Takes the decoded text. A nested child's events are picked out of it before it goes to `lines`. */
  readonly reader: EventLines | WholeLines;
  readonly lines: WholeLines;
  readonly data: Uint8Array[];
}

/** Reads the two streams of one run of a command: as data to return, and as lines to show. */
export class Capture {
  /** The number of bytes kept for the result. A nested child's events are not counted. */
  size = 0;
  readonly #outputs: () => CommandOutput[];
  readonly #options: ExecOptions;
  readonly #nested: Replay | undefined;
  readonly #channels: Record<StreamName, Channel>;
  #open = true;

  constructor(control: RowControl, outputs: () => CommandOutput[], options: ExecOptions) {
    this.#outputs = outputs;
    this.#options = options;
    this.#nested = options.nested ? new Replay(control.origin, control.row, 0) : undefined;
    const stdout = this.#createChannel(control, 'stdout', []);
    // Even with `merge` there may be two pipes, and then the bytes of both are kept as stdout.
    this.#channels = { stdout, stderr: this.#createChannel(control, 'stderr', options.merge ? stdout.data : []) };
  }

  /** The text of both streams. */
  get texts(): Record<StreamName, string> {
    const encoding = this.#nested ? 'utf-8' : this.#options.encoding;
    const textOf = ({ data }: Channel): string => decodeData(Buffer.concat(data), encoding);
    const { stdout, stderr } = this.#channels;
    return { stdout: textOf(stdout), stderr: this.#options.merge ? '' : textOf(stderr) };
  }

  /** Whether a nested child has given the reason for its failure in a row of its own. */
  get explained(): boolean {
    return this.#nested?.failed === true;
  }

  /** Takes a chunk of one stream. */
  write(name: StreamName, chunk: Uint8Array): void {
    if (!this.#open) return;
    const { decoder, reader, data } = this.#channels[name];
    if (!this.#nested) this.#keep(data, chunk);
    reader.write(decoder.write(chunk));
    if (reader instanceof EventLines) reader.flushText();
    const unfinished = Object.entries(this.#channels).flatMap(([stream, { lines }]) => {
      const text = withoutMask(lines.unfinished);
      return text ? { stream, text, asBlock: () => lines.asBlock(text) } : [];
    });
    for (const output of this.#outputs()) output.setUnfinished(unfinished);
  }

  /** Flushes both streams; later chunks are ignored. `cancelled` says that we ended the command. */
  end(cancelled: boolean): void {
    if (!this.#open) return;
    this.#open = false;
    for (const { decoder, reader, lines } of Object.values(this.#channels)) {
      reader.write(decoder.end());
      reader.end();
      lines.end();
    }
    this.#nested?.end(cancelled ? 'cancelled' : 'error');
  }

  #keep(data: Uint8Array[], chunk: Uint8Array): void {
    if (this.#options.capture === false) return;
    this.size += chunk.length;
    data.push(chunk);
  }

  #createChannel({ origin }: RowControl, name: StreamName, data: Uint8Array[]): Channel {
    const { settings } = origin.config;
    const commands = new RunnerCommands(settings, true);
    const lines = new WholeLines(settings.output.secrets, (block) => {
      const rest = commands.filter(block);
      for (const output of this.#outputs()) output.add(rest, name);
    });
    const decoder = new Decoder(this.#options.encoding);
    const nested = this.#nested;
    if (!nested) return { decoder, reader: lines, lines, data };
    const reader = new EventLines({
      event: (event) => nested.event(event),
      text: (text) => {
        if (this.#options.capture !== false) this.#keep(data, Buffer.from(text));
        lines.write(text);
      },
      tooLong: () => {
        // Dropped text counts as output. Otherwise an endless line would never reach `maxBuffer`.
        if (this.#options.capture !== false) this.size += MAX_EVENT_LINE;
        nested.tooLong();
      },
    });
    return { decoder, reader, lines, data };
  }
}
