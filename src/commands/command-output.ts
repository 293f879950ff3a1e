import type { Row } from '../model/row';
import { SERVICES } from '../render/ci/services';
import type { Settings } from '../rows/config';
import type { ExecOptions } from '../rows/options';
import type { RowControl } from '../rows/row-control';
import { FAILURE_EXCERPT, OutputLog } from './output-log';
import { ReadableLines } from './readable-lines';

const DEFAULT_TAIL = 5;
/** Of a command that is retried more often, only the last attempts keep their output. */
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
  readonly #keeps: boolean;
  /** The attempts whose lines have not been printed. */
  #attempts: Attempt[] = [];
  #forgotten = 0;
  #stream: ReadableLines | undefined;

  constructor(control: RowControl, options: ExecOptions) {
    this.#control = control;
    this.#settings = control.origin.config.settings;
    this.#tail = Math.floor(options.tail ?? DEFAULT_TAIL);
    const mode = options.output ?? (this.#settings.level === 'debug' ? 'stream' : 'tail');
    this.#keeps = mode === 'keep';
    if (mode === 'stream') this.startStreaming();
  }

  /** Whether lines are logged as they come. */
  get streaming(): boolean {
    return this.#stream !== undefined;
  }

  /** Prints what it has, and from now on each line as it comes. Below the level they would be lost, and so stay. */
  startStreaming(): void {
    if (!this.#control.origin.shows('info')) return;
    this.#print(this.#lines(false));
    this.#stream ??= new ReadableLines(this.#settings);
    this.#attempts = [];
    this.#forgotten = 0;
    if (!this.#control.row.detail) return;
    this.#control.row.detail = undefined;
    this.#control.changed('progress');
  }

  /** Takes note that an attempt begins. */
  beginAttempt(number: number): void {
    if (this.#stream) this.#print(number > 1 ? [`attempt ${number}`] : []);
    else if (this.#attempts.push({ number, log: new OutputLog(this.#settings) }) > MAX_ATTEMPTS) {
      this.#attempts.shift();
      this.#forgotten++;
    }
  }

  /** Takes note of why an attempt failed that is not the last. */
  failAttempt(reason: string): void {
    const attempt = this.#attempts.at(-1);
    if (attempt) attempt.failure = `failed (error=${reason})`;
  }

  /** Takes whole lines. */
  add(block: string): void {
    // What is to be kept must not be dropped, and memory stays flat all the same.
    if (this.#keeps && this.#attempts.at(-1)?.log.full) this.startStreaming();
    if (this.#stream) this.#print(this.#stream.show(this.#stream.split(block)));
    else this.#attempts.at(-1)?.log.add(block);
  }

  /** Brings the lines under the row up to date. */
  roll(unfinished: readonly string[]): void {
    const { row } = this.#control;
    if (this.#stream || this.#tail === 0) return;
    row.detail = this.#attempts.at(-1)?.log.tail(this.#tail, unfinished);
    this.#control.changed('progress');
  }

  /** Gives a row that has just ended all that is not printed yet, including what `flush` adds. */
  conclude(row: Row, flush: () => void): void {
    if (this.#stream) this.#attempts = [{ number: 1, log: new OutputLog(this.#settings) }];
    this.#stream = undefined;
    flush();
    const failed = row.outcome === 'error' || row.outcome === 'cancelled' || row.outcome === 'unfinished';
    if (failed || this.#keeps) row.output = this.#lines(!this.#keeps);
    else if (row.style.ci) row.folded = this.#lines(false);
  }

  /** The lines of one attempt as they are, and those of several under headings. */
  #lines(excerpted: boolean): string[] {
    const count = this.#attempts.length;
    const share = {
      first: Math.floor(FAILURE_EXCERPT.first / count),
      last: Math.floor(FAILURE_EXCERPT.last / count),
    };
    // Problem matchers expect a compiler's error at the start of its line.
    const { ci } = this.#settings;
    const indent = ci && SERVICES[ci].hasProblemMatchers ? '' : '  ';
    const forgotten = this.#forgotten > 0 ? [`(the output of ${this.#forgotten} earlier attempts left out)`] : [];
    return forgotten.concat(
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
