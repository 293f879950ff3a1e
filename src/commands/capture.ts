import { EventLines, MAX_EVENT_LINE } from '../events/event-lines';
import { Replay } from '../events/replay';
import type { CommandOutput } from '../render/commands/command-output';
import type { RowControl } from '../rows/row-control';
import { Decoder, decodeData } from './decoder';
import { LineListener } from './on-line';
import type { ExecOptions } from './options';
import { RunnerCommands, withoutMask } from './runner-commands';
import { WholeLines } from './whole-lines';

/** One of the two streams that a program prints to. */
export type StreamName = 'stdout' | 'stderr';

interface Channel {
  readonly decoder: Decoder;
  /** Takes the decoded text. A nested child's events are picked out of it, and the rest goes to `lines` and `listener`. */
  readonly read: (text: string) => void;
  readonly events?: EventLines;
  readonly lines: WholeLines;
  readonly listener: LineListener | undefined;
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
  readonly #stop: (error: unknown) => void;
  /** The caller's `onLine`, until it has thrown. */
  #onLine: ExecOptions['onLine'];
  #open = true;

  /** `stop` gets what `onLine` throws. */
  constructor(
    control: RowControl,
    outputs: () => CommandOutput[],
    options: ExecOptions,
    stop: (error: unknown) => void,
  ) {
    this.#stop = stop;
    this.#onLine = options.onLine;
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
    const { decoder, read, events, data } = this.#channels[name];
    if (!this.#nested) this.#keep(data, chunk);
    read(decoder.write(chunk));
    events?.flushText();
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
    for (const { decoder, read, events, lines, listener } of Object.values(this.#channels)) {
      read(decoder.end());
      events?.end();
      lines.end();
      listener?.flush();
    }
    this.#nested?.end(cancelled ? 'cancelled' : 'error');
  }

  #tellListener(line: string, name: StreamName): void {
    const onLine = this.#onLine;
    const fail = (error: unknown): void => {
      this.#onLine = undefined;
      this.#stop(error);
    };
    try {
      const result = onLine?.(line, this.#options.merge ? 'stdout' : name);
      // Once the command has ended, a rejection is left to the process's own handling, so that it is not lost.
      if (result instanceof Promise) result.catch((error) => (this.#open ? fail(error) : Promise.reject(error)));
    } catch (error) {
      fail(error);
    }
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
    const listener = this.#options.onLine && new LineListener((line) => this.#tellListener(line, name));
    const readText = (text: string): void => {
      lines.write(text);
      listener?.write(text);
    };
    if (!nested) return { decoder, read: readText, lines, listener, data };
    const events = new EventLines({
      event: (event) => nested.event(event),
      text: (text) => {
        if (this.#options.capture !== false) this.#keep(data, Buffer.from(text));
        readText(text);
      },
      tooLong: () => {
        // Dropped text counts as output. Otherwise an endless line would never reach `maxBuffer`.
        if (this.#options.capture !== false) this.size += MAX_EVENT_LINE;
        nested.tooLong();
      },
    });
    return { decoder, read: (text) => events.write(text), events, lines, listener, data };
  }
}
