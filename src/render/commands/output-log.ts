import type { Cleaner } from '../../model/value';
import { ReadableLines } from './readable-lines';

/** How many of its first and of its last lines a log shows. */
export interface Excerpt {
  readonly first: number;
  readonly last: number;
}

/** The part of its output that a failed command prints. */
export const FAILURE_EXCERPT: Excerpt = { first: 200, last: 2000 };

/** In characters: the limits of the log's start and of its end, and the size of the blocks that the end is kept in. */
const MAX_START = 256 * 1024;
const MAX_END = 2 * 1024 * 1024;
const BLOCK = 16 * 1024;
/** `tail` skips at most this many blank lines. */
const TAIL_SEARCH = 200;

/**
 * The start and the end of what one run of a command printed, in bounded memory. It is kept in blocks as it came
 * and cleaned only when it is read, so a flood costs little, and a secret that is learned later is still hidden.
 */
export class OutputLog {
  readonly #clean: Cleaner;
  #start = '';
  #startLines = 0;
  readonly #end: string[] = [];
  #endSize = 0;
  #dropped = 0;

  constructor(clean: Cleaner) {
    this.#clean = clean;
  }

  /** Whether adding another block would drop old lines. */
  get full(): boolean {
    return this.#endSize > MAX_END;
  }

  /** Adds a block of complete lines. */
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

  /** The last `count` lines that are not blank, including the `unfinished` ones. */
  tail(count: number, unfinished: readonly string[]): string[] {
    const blocks = this.#end.length < 2 ? [this.#start, ...this.#end] : this.#end.slice(-2);
    const text = this.#clean.secrets.redact(blocks.join('') + unfinished.join('\n'));
    const shown: string[] = [];
    const readable = new ReadableLines(this.#clean);
    for (let end = text.length, left = count + TAIL_SEARCH; end > 0 && left > 0 && shown.length < count; left--) {
      const newline = text.lastIndexOf('\n', end - 1);
      shown.unshift(...readable.show([text.slice(newline + 1, end)]).filter((line) => line.trim() !== ''));
      end = newline;
    }
    return shown;
  }

  /** The cleaned lines, or an excerpt of them. A marker says how many are left out. */
  lines(excerpt: Excerpt = { first: Infinity, last: Infinity }): string[] {
    const readable = new ReadableLines(this.#clean);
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
