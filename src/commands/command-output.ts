import type { Row } from '../model/row';
import { SERVICES } from '../plain/ci/services';
import type { Settings } from '../rows/config';
import type { RowControl } from '../rows/row-control';
import type { ExecOptions } from './options';
import { FAILURE_EXCERPT, OutputLog } from './output-log';
import { ReadableLines } from './readable-lines';

const DEFAULT_TAIL = 5;
/** Only this many of the latest attempts keep their output, so that memory is bounded. */
const MAX_ATTEMPTS = 10;

interface Attempt {
  readonly number: number;
  readonly log: OutputLog;
  failure?: string;
}

/** Decides where the lines of a command go: under its row, into the log as they come, or under its final line. */
export class CommandOutput {
  readonly #control: RowControl;
  readonly #settings: Settings;
  readonly #tail: number;
  readonly #keepsOutput: boolean;
  /** The attempts whose lines have not been printed. */
  #attempts: Attempt[] = [];
  #droppedAttempts = 0;
  #stream: ReadableLines | undefined;

  constructor(control: RowControl, options: ExecOptions) {
    this.#control = control;
    this.#settings = control.origin.config.settings;
    this.#tail = Math.floor(options.tail ?? DEFAULT_TAIL);
    const mode = options.output ?? (this.#settings.level === 'debug' ? 'stream' : 'tail');
    this.#keepsOutput = mode === 'keep';
    if (mode === 'stream') this.startStreaming();
  }

  /** Whether lines are logged as they come. */
  get streaming(): boolean {
    return this.#stream !== undefined;
  }

  /** Prints the buffered lines, then each line as it comes. If the level hides lines, they are kept for a failure. */
  startStreaming(): void {
    if (!this.#control.origin.shows('info')) return;
    this.#print(this.#lines(false));
    this.#stream ??= new ReadableLines(this.#settings);
    this.#attempts = [];
    this.#droppedAttempts = 0;
    if (!this.#control.row.detail) return;
    this.#control.row.detail = undefined;
    this.#control.changed('progress');
  }

  /** Starts the output of a new attempt. */
  beginAttempt(number: number): void {
    if (this.#stream) this.#print(number > 1 ? [`attempt ${number}`] : []);
    else if (this.#attempts.push({ number, log: new OutputLog(this.#settings) }) > MAX_ATTEMPTS) {
      this.#attempts.shift();
      this.#droppedAttempts++;
    }
  }

  /** Records why the current attempt failed, when another will follow. */
  failAttempt(reason: string): void {
    const attempt = this.#attempts.at(-1);
    if (attempt) attempt.failure = `failed (error=${reason})`;
  }

  /** Adds a block of complete lines. */
  add(block: string): void {
    // `output: 'keep'` must not lose a line, so a full buffer is printed instead of dropping its oldest lines.
    if (this.#keepsOutput && this.#attempts.at(-1)?.log.full) this.startStreaming();
    if (this.#stream) this.#print(this.#stream.show(this.#stream.split(block)));
    else this.#attempts.at(-1)?.log.add(block);
  }

  /** Updates the last lines shown under the running row. */
  updateTail(unfinished: readonly string[]): void {
    const { row } = this.#control;
    if (this.#stream || this.#tail === 0) return;
    row.detail = this.#attempts.at(-1)?.log.tail(this.#tail, unfinished);
    this.#control.changed('progress');
  }

  /** Attaches the unprinted output to a row that has just ended. `flush` adds the last, unfinished lines. */
  conclude(row: Row, flush: () => void): void {
    if (this.#stream) this.#attempts = [{ number: 1, log: new OutputLog(this.#settings) }];
    this.#stream = undefined;
    flush();
    const failed = row.outcome === 'error' || row.outcome === 'cancelled' || row.outcome === 'unfinished';
    if (failed || this.#keepsOutput) row.output = this.#lines(!this.#keepsOutput);
    else if (row.style.ci) row.folded = this.#lines(false);
  }

  /** The buffered lines, under a heading for each attempt if there were several. `excerpted` drops the middle. */
  #lines(excerpted: boolean): string[] {
    const count = this.#attempts.length;
    const share = {
      first: Math.floor(FAILURE_EXCERPT.first / count),
      last: Math.floor(FAILURE_EXCERPT.last / count),
    };
    // Problem matchers expect a compiler's error at the start of its line.
    const { ci } = this.#settings;
    const indent = ci && SERVICES[ci].hasProblemMatchers ? '' : '  ';
    const dropped =
      this.#droppedAttempts > 0 ? [`(the output of ${this.#droppedAttempts} earlier attempts left out)`] : [];
    return dropped.concat(
      this.#attempts.flatMap(({ number, log, failure }) => {
        const lines = log.lines(excerpted ? share : undefined);
        if (number === 1 && failure === undefined) return lines;
        if (failure !== undefined) lines.push(this.#control.text(failure));
        return [`attempt ${number}`].concat(lines.map((line) => line && indent + line));
      }),
    );
  }

  #print(lines: readonly string[]): void {
    const { origin, row } = this.#control;
    for (const line of lines) origin.logText('output', line, row, 0);
  }
}
