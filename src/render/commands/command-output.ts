import { RANK } from '../../model/level';
import { createRow, type Row } from '../../model/row';
import type { RowView } from '../../model/row-view';
import { SERVICES } from '../../plain/ci/services';
import { afterPolling, every, now, type Undo } from '../../runtime/timers';
import type { Look } from '../look';
import { FAILURE_EXCERPT, OutputLog } from './output-log';
import { ReadableLines } from './readable-lines';

const DEFAULT_TAIL = 5;
/** Only this many of the latest attempts keep their output, so that memory is bounded. */
const MAX_ATTEMPTS = 10;
/** In a log that is only appended to, a command that takes longer than this streams its lines, so that it does not look hung. */
const SLOW_MS = 10_000;
/** A line that has been unfinished for this long is probably a prompt, and should be shown. */
const STUCK_MS = 1000;

interface Attempt {
  readonly number: number;
  readonly log: OutputLog;
  failure?: string;
}

/** The options of a command that say how its output is to be shown. */
export interface CommandWishes {
  readonly tail?: number | undefined;
  readonly output?: 'tail' | 'keep' | 'stream' | undefined;
  readonly interactive?: boolean | undefined;
  /** If this is given, a streamed line stands behind it at the margin, and not under the command's row. */
  readonly prefix?: string | undefined;
}

/** The last line of one of a command's streams, which has no end yet. */
export interface UnfinishedLine {
  readonly stream: string;
  readonly text: string;
  /** The block that it would be if it ended now. */
  asBlock(): string;
}

/** What a `CommandOutput` needs of its destination. */
interface Host {
  readonly hasDisplay: boolean;
  readonly hasAudience: boolean;
  readonly timed: boolean;
  streamsSlowOutput(row: Row): boolean;
  viewOf(row: Row): RowView | undefined;
  publish(row: Row, change: 'progress' | 'outcome', look: Look): void;
}

/** Decides where one destination puts a command's lines: under its row, into the log as they come, or under its final line. */
export class CommandOutput {
  readonly #destination: Host;
  readonly #row: Row;
  readonly #wishes: CommandWishes;
  /** Gives the present look, because the logger's settings can change while the command runs. */
  readonly #look: () => Look;
  /** The attempts whose lines have not been printed. */
  #attempts: Attempt[] = [];
  #droppedAttempts = 0;
  /** Set while lines are logged as they come. */
  #stream: ReadableLines | undefined;
  #tail: readonly string[] | undefined;
  #unfinished: readonly UnfinishedLine[] = [];
  /** For each stream, the start of its unfinished line that has been logged already. */
  readonly #printed = new Map<string, string>();
  #lastTextAt = 0;
  readonly #stopWatching: Undo | undefined;
  #stopPromptTimer: Undo | undefined;

  constructor(destination: Host, row: Row, wishes: CommandWishes, look: () => Look) {
    this.#destination = destination;
    this.#row = row;
    this.#wishes = wishes;
    this.#look = look;
    if ((wishes.output ?? (look().style.level === 'debug' ? 'stream' : 'tail')) === 'stream')
      this.#startStreaming();
    if (row.running && destination.hasAudience && destination.timed)
      this.#stopWatching = every(SLOW_MS, () => this.#onSlow());
  }

  /** Starts the output of a new attempt. */
  beginAttempt(number: number): void {
    this.#printed.clear();
    if (this.#stream && this.#row.running)
      this.#print(number > 1 && !this.#wishes.prefix ? [`attempt ${number}`] : []);
    else if (this.#attempts.push({ number, log: new OutputLog(this.#look().clean) }) > MAX_ATTEMPTS) {
      this.#attempts.shift();
      this.#droppedAttempts++;
    }
  }

  /** Records why the current attempt failed, when another will follow. */
  failAttempt(reason: string): void {
    const attempt = this.#attempts.at(-1);
    if (attempt) attempt.failure = `failed (error=${reason})`;
    if (this.#stream && this.#wishes.prefix) this.#print([`${reason}; starting it again`]);
    this.#tail = undefined;
  }

  /** Adds a block of complete lines from one of the command's streams. */
  add(whole: string, stream: string): void {
    const block = this.#withoutPrinted(whole, stream);
    this.#printed.delete(stream);
    this.#unfinished = [];
    this.#clearPromptTimer();
    // `output: 'keep'` must not lose a line, so a full buffer is printed instead of dropping its oldest lines.
    if (this.#wishes.output === 'keep' && this.#attempts.at(-1)?.log.full) this.#startStreaming();
    // What is flushed once the row has ended goes under its final line.
    if (this.#stream && this.#row.running) this.#print(this.#stream.show(this.#stream.split(block)));
    else {
      if (this.#attempts.length === 0) this.#attempts.push({ number: 1, log: new OutputLog(this.#look().clean) });
      this.#attempts.at(-1)?.log.add(block);
    }
  }

  /** Takes the lines that have no end yet. Call it after each piece of text. */
  setUnfinished(lines: readonly UnfinishedLine[]): void {
    const { tail = DEFAULT_TAIL, interactive, prefix } = this.#wishes;
    this.#unfinished = lines;
    this.#lastTextAt = now();
    // Behind a prefix, a line that keeps growing is shown too, such as a test runner's dots.
    if (!prefix) this.#clearPromptTimer();
    // A person is waiting to answer, so a question must not wait for the check that finds slow commands.
    if (this.#stream && (interactive || prefix) && lines.length > 0)
      this.#stopPromptTimer ??= afterPolling(STUCK_MS, () => this.#printUnfinished());
    if (this.#stream || tail < 1) return;
    this.#showTail(
      this.#attempts.at(-1)?.log.tail(
        Math.floor(tail),
        lines.map(({ text }) => text),
      ),
    );
  }

  /** Gives the view of the command's row its last lines or, once the row has ended, the output that is not yet printed. */
  addTo(view: RowView): void {
    // The tail is redacted again, because a secret may have become known since it was cut.
    view.detail = view.running ? this.#tail?.map((line) => this.#look().clean.secrets.redact(line)) : undefined;
    if (view.running) return;
    this.stopTimers();
    const keeps = this.#wishes.output === 'keep';
    const failed = view.outcome === 'error' || view.outcome === 'cancelled' || view.outcome === 'unfinished';
    if (failed || keeps) view.output = this.#lines(!keeps);
    else if (view.style.ci) view.folded = this.#lines(false);
  }

  /** Stops looking for slowness and for questions. */
  stopTimers(): void {
    this.#stopWatching?.();
    this.#clearPromptTimer();
  }

  #onSlow(): void {
    if (this.#destination.streamsSlowOutput(this.#row) && this.#destination.viewOf(this.#row)?.shown)
      this.#startStreaming();
    if (now() - this.#lastTextAt >= STUCK_MS) this.#printUnfinished();
  }

  /** Prints the buffered lines, then each line as it comes. If the level hides lines, they are kept for a failure. */
  #startStreaming(): void {
    if (this.#look().rank > RANK.info || !this.#destination.hasAudience) return;
    this.#print(this.#lines(false));
    this.#stream ??= new ReadableLines(this.#look().clean);
    this.#attempts = [];
    this.#droppedAttempts = 0;
    if (this.#tail) this.#showTail(undefined);
  }

  #showTail(tail: readonly string[] | undefined): void {
    this.#tail = tail;
    this.#destination.publish(this.#row, 'progress', this.#look());
  }

  /** Logs the lines that have stopped growing without an end, such as a question. What follows will be a new line. */
  #printUnfinished(): void {
    this.#clearPromptTimer();
    for (const line of this.#stream ? this.#unfinished : []) {
      const block = line.asBlock();
      this.#print(this.#stream?.show(this.#stream.split(this.#withoutPrinted(block, line.stream))) ?? []);
      this.#printed.set(line.stream, block.slice(0, -1));
    }
  }

  #clearPromptTimer(): void {
    this.#stopPromptTimer?.();
    this.#stopPromptTimer = undefined;
  }

  #withoutPrinted(block: string, stream: string): string {
    const printed = this.#printed.get(stream);
    return printed && block.startsWith(printed) ? block.slice(printed.length).replace(/^\r?\n/, '') : block;
  }

  /** The buffered lines, under a heading for each attempt if there were several. `excerpted` drops the middle. */
  #lines(excerpted: boolean): string[] {
    const count = this.#attempts.length;
    const share = {
      first: Math.floor(FAILURE_EXCERPT.first / count),
      last: Math.floor(FAILURE_EXCERPT.last / count),
    };
    // Problem matchers expect a compiler's error at the start of its line.
    const {
      style: { ci },
      clean,
    } = this.#look();
    const indent = ci && SERVICES[ci].hasProblemMatchers ? '' : '  ';
    const dropped =
      this.#droppedAttempts > 0 ? [`(the output of ${this.#droppedAttempts} earlier attempts left out)`] : [];
    return dropped.concat(
      this.#attempts.flatMap(({ number, log, failure }) => {
        const lines = log.lines(excerpted ? share : undefined);
        if (number === 1 && failure === undefined) return lines;
        if (failure !== undefined) lines.push(clean(failure));
        return [`attempt ${number}`].concat(lines.map((line) => line && indent + line));
      }),
    );
  }

  #print(lines: readonly string[]): void {
    const look = this.#look();
    const prefix = this.#wishes.prefix && look.clean(this.#wishes.prefix);
    let messages = prefix ? lines.map((line) => `${prefix} ${line}`.trimEnd()) : lines;
    // One write for all makes a flood three times as fast. An event or a timestamp belongs to a single line.
    const joins = (prefix || look.isTee) && this.#destination.hasDisplay && !look.style.timestamps;
    // Without the last newline, an empty line at the end of a gutter would be lost.
    if (joins && lines.length > 1) messages = [messages.join('\n') + (prefix ? '' : '\n')];
    for (const message of messages) {
      const row = prefix ? createRow('line', undefined, 0) : createRow('output', this.#row, 0);
      row.message = message;
      if (prefix) row.bare = true;
      this.#destination.publish(row, 'outcome', look);
    }
  }
}
