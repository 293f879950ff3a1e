import type { Settings } from '../rows/config';
import { ReadableLines } from './readable-lines';

/** How many of its first and of its last lines a log shows. */
export interface Excerpt {
  readonly first: number;
  readonly last: number;
}

/** What a failure prints. */
export const FAILURE_EXCERPT: Excerpt = { first: 200, last: 2000 };

/** In characters: what the start of a log may take, what its end may, and what a block is filled up to. */
const MAX_START = 256 * 1024;
const MAX_END = 2 * 1024 * 1024;
const BLOCK = 16 * 1024;
/** The last lines that show anything are looked for among this many. */
const TAIL_SEARCH = 200;

/**
 * The start and the end of what one run of a command printed, in bounded memory. It is kept in blocks as it came
 * and cleaned only when it is read, so a flood costs little, and a secret that is learned later is still hidden.
 */
export class OutputLog {
  readonly #settings: Settings;
  #start = '';
  #startLines = 0;
  readonly #end: string[] = [];
  #endSize = 0;
  #dropped = 0;

  constructor(settings: Settings) {
    this.#settings = settings;
  }

  /** Whether one more block could cost it a line. */
  get full(): boolean {
    return this.#endSize > MAX_END;
  }

  /** Adds whole lines. */
  add(block: string): void {
    if (this.#startLines < FAILURE_EXCERPT.first && this.#start.length < MAX_START) {
      this.#start += block;
      this.#startLines += countLines(block);
      return;
    }
    while (this.full) {
      const oldest = this.#end.shift() ?? '';
      this.#endSize -= oldest.length;
      this.#dropped += countLines(oldest);
    }
    const newest = this.#end.at(-1);
    if (newest !== undefined && newest.length < BLOCK) this.#end[this.#end.length - 1] += block;
    else this.#end.push(block);
    this.#endSize += block.length;
  }

  /** The last `count` lines that show anything, if `unfinished` were added. */
  tail(count: number, unfinished: readonly string[]): string[] {
    const blocks = this.#end.length < 2 ? [this.#start, ...this.#end] : this.#end.slice(-2);
    const text = this.#settings.output.secrets.redact(blocks.join('') + unfinished.join('\n'));
    const shown: string[] = [];
    const readable = new ReadableLines(this.#settings);
    for (let end = text.length, left = count + TAIL_SEARCH; end > 0 && left > 0 && shown.length < count; left--) {
      const newline = text.lastIndexOf('\n', end - 1);
      shown.unshift(...readable.show([text.slice(newline + 1, end)]).filter((line) => line.trim() !== ''));
      end = newline;
    }
    return shown;
  }

  /** Its lines, or an excerpt of them, with a word on how many are left out. */
  lines(excerpt: Excerpt = { first: Infinity, last: Infinity }): string[] {
    const readable = new ReadableLines(this.#settings);
    const start = readable.split(this.#start);
    const first = start.slice(0, excerpt.first);
    const end = readable.split(this.#end.join(''));
    const rest = this.#dropped > 0 ? end : start.slice(first.length).concat(end);
    const last = rest.slice(Math.max(0, rest.length - excerpt.last));
    const omitted = this.#dropped + start.length + end.length - first.length - last.length;
    const mark = omitted > 0 ? [`(${omitted} ${omitted === 1 ? 'line' : 'lines'} left out)`] : [];
    return readable.show(first.concat(mark, last));
  }
}

function countLines(block: string): number {
  let count = 0;
  // Not `indexOf`, which is several times slower on a flood of short lines.
  for (let index = 0; index < block.length; index++) if (block.charCodeAt(index) === 0x0a) count++;
  return count;
}
