import type { Redact } from '../../model/row';
import { FRAME_MS } from '../../model/style';
import { isExiting } from '../../runtime/exit';
import { guarded } from '../../runtime/faults';
import { every, type Undo } from '../../runtime/timers';
import { Toggle } from '../../runtime/toggle';
import { Sink } from '../streams/sink';
import { type NodeStream, stdioDescriptor } from '../streams/stream';
import { type ForeignText, readForeign } from './foreign-text';
import { HeldOutput } from './held-output';
import { terminalInput } from './keyboard';
import { PromptDetector } from './prompt-detector';
import { tapWrites, type WriteListener } from './write-tap';

/** Is told of other code's writes to the terminal. */
export interface WriteWatcher {
  /** Makes room for the text. */
  beforeWrite(text: ForeignText): void;
  /** Holds the chunk back if the dashboard is in front, and returns whether it did. */
  divert(chunk: string | Buffer): boolean;
  /** The text has been written or diverted. */
  afterWrite(text: ForeignText): void;
}

/**
 * Writes to a terminal that other code in this process writes to as well. It taps their writes while that is needed,
 * and holds our lines back while a prompt is open, because the prompt's next repaint would erase them.
 */
export class TerminalWriter {
  /** All the streams that lead to this terminal. */
  readonly streams: readonly NodeStream[];
  readonly #sink: Sink;
  readonly #prompt: PromptDetector;
  readonly #held = new HeldOutput(() => this.#flush());
  /** How many interactive commands are running. Their prompts cannot be detected, so each counts as one. */
  #interactiveCommands = 0;
  /** Whether other code's write is being passed on. It may reach the tap again, which must not handle it twice. */
  #forwarding = false;
  #watcher: WriteWatcher | undefined;
  readonly #taps = new Toggle(() => [
    ...this.streams.map((stream) => tapWrites(stream, this.onWrite)),
    // Once the taps are off we would not see the line end, or the cursor come back.
    () => this.#prompt.reset(),
  ]);
  /** Runs while lines are held, because a prompt does not announce its end. */
  readonly #polling = new Toggle(() => every(FRAME_MS, () => this.poll()));

  /** Writes to `stream`. */
  constructor(stream: NodeStream, streams: readonly NodeStream[]) {
    const isOwnTerminal = streams.some((each) => each.isTTY && stdioDescriptor(each));
    this.streams = streams;
    this.#sink = new Sink(stream);
    this.#prompt = new PromptDetector(isOwnTerminal ? terminalInput() : undefined);
  }

  /** Whether the stream has asked for a pause. */
  get stalled(): boolean {
    return this.#sink.stalled;
  }

  /** Whether other code has begun a line and not ended it. */
  get midLine(): boolean {
    return this.#prompt.midLine;
  }

  /** Whether a prompt is open, so that lines are held back. */
  isPromptOpen(): boolean {
    return this.#interactiveCommands > 0 ? !isExiting() : this.#prompt.isOpen();
  }

  /** Writes whole lines, now or once the prompt has closed. */
  write(text: string): void {
    if (this.isPromptOpen()) {
      this.#polling.set(true);
      this.#updateTaps();
      this.#held.add(text);
    } else {
      this.#flush();
      this.#sink.write(text, this.#taps.on);
    }
  }

  /** Writes even if a prompt is open. */
  writeNow(text: string): void {
    this.#sink.write(text, this.#taps.on);
  }

  /** Writes the held lines, if the prompt has closed. */
  poll(): void {
    if (!this.#held.empty && !this.isPromptOpen()) this.#flush();
  }

  /** Hides a new secret in the lines that are held back. */
  redact(redact: Redact): void {
    this.#held.redact(redact);
  }

  /** Treats a prompt as open until the result is called. */
  openPrompt(): Undo {
    this.#interactiveCommands++;
    return () => {
      this.#interactiveCommands--;
    };
  }

  /** Forgets an unfinished line that the caller is going to end, unless it is an open prompt's. */
  endLine(): void {
    if (!this.isPromptOpen()) this.#prompt.reset();
  }

  /** Tells `watcher` of other code's writes from now on. `undefined` ends that. */
  watch(watcher: WriteWatcher | undefined): void {
    this.#watcher = watcher;
    this.#updateTaps();
  }

  /** Handles a write by other code. */
  readonly onWrite: WriteListener = (chunk, write) => {
    if (this.#sink.writing || this.#forwarding) return write();
    const text = readForeign(chunk);
    const watcher = this.#watcher;
    guarded(() => {
      // Held lines go out before a write and never after it, when a prompt may be halfway through its next frame.
      this.poll();
      watcher?.beforeWrite(text);
      if (this.#taps.on) this.#prompt.record(text);
    });
    this.#forwarding = true;
    try {
      if (!watcher?.divert(chunk)) write();
    } finally {
      this.#forwarding = false;
      guarded(() => watcher?.afterWrite(text));
    }
  };

  #flush(): void {
    if (this.#held.empty) return;
    const text = (this.#prompt.needsNewline ? '\n' : '') + this.#held.take();
    this.#prompt.reset();
    this.#polling.set(false);
    this.#updateTaps();
    this.writeNow(text);
  }

  /** The streams are tapped only while somebody watches or lines are held. */
  #updateTaps(): void {
    this.#taps.set(this.#watcher !== undefined || this.#polling.on);
  }
}
