import { EVENT_VERSION } from '../model/event';
import { isOneOf } from '../model/validate';

/** The types of events that this release reads. */
export const EVENT_TYPES = ['log', 'start', 'update', 'end'] as const;
/** The longest line of an event stream that is read, in characters. */
export const MAX_EVENT_LINE = 32 * 1024 * 1024;
/** A longer line is not searched for an event's start at every chunk, which would take quadratic time. */
const MAX_FLUSHED = 65_536;

/** The callbacks that `EventLines` calls for each line. */
export interface EventReader {
  /** Receives an object that looks like an event. Its keys have not been checked. */
  event(event: Record<string, unknown>): void;
  /** Receives a line that is not an event, with its line ending. */
  text(text: string): void;
  /** Called when a line is skipped because it is longer than `MAX_EVENT_LINE`. */
  tooLong(): void;
}

/** Whether a value has the two keys that an event of any version has. */
export function isEventLike(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && 'v' in value && 'type' in value;
}

/** Tells an event from the JSON of another logger, which can have `v` and `type` too. */
function isOurs({ v, type, source, id, message, msg }: Record<string, unknown>): boolean {
  // Every release writes these two. The rest is for events that a script has written by hand.
  if (typeof source === 'string' && typeof id === 'number') return true;
  // pino and bunyan keep their text under `msg`, which a row would not show.
  if (!isOneOf(type, EVENT_TYPES) || msg !== undefined) return false;
  if (v !== EVENT_VERSION) return Number(v) > EVENT_VERSION;
  return type !== 'log' || message !== undefined;
}

/** Splits text into JSON events and the ordinary text between them. */
export class EventLines {
  readonly #reader: EventReader;
  #line = '';
  #skipping = false;
  /** Whether `flushText` has passed on the start of the current line. */
  #flushed = false;

  constructor(reader: EventReader) {
    this.#reader = reader;
  }

  /** Reads the next chunk of text. */
  write(text: string): void {
    const pieces = text.split('\n');
    for (const [index, piece] of pieces.entries()) {
      if (!this.#skipping) this.#line += piece;
      if (this.#line.length > MAX_EVENT_LINE) {
        this.#reader.tooLong();
        this.#line = '';
        this.#skipping = true;
      }
      if (index < pieces.length - 1) this.#endLine('\n');
    }
  }

  /** Passes on an unfinished line in which no event has begun, so that a question or a progress meter can be shown. */
  flushText(): void {
    if (this.#line.length > MAX_FLUSHED || this.#line.includes('{') || this.#line.trim() === '') return;
    this.#reader.text(this.#line);
    this.#line = '';
    this.#flushed = true;
  }

  /** Reads a last line that has no line ending. If it is a truncated event, it is passed on as text. */
  end(): void {
    if (this.#line !== '') this.#endLine('');
  }

  #endLine(ending: string): void {
    // Concatenated files can have a byte-order mark at the start of any line.
    const line = this.#line.replace(/^\ufeff/, '');
    const skipped = this.#skipping;
    this.#line = '';
    this.#skipping = false;
    // JSON has no raw carriage return, so one before or after an event ends a line as well.
    if (!skipped) for (const part of (line + ending).split(/(?<=\})\r(?!\n)/)) this.#read(part);
  }

  #read(line: string): void {
    const continuesText = this.#flushed;
    this.#flushed = false;
    // Other output without a line break, such as a prompt, may precede the event on its line.
    const start = /^\s*\{/.test(line) ? line.indexOf('{') : line.indexOf('{"v":');
    const event = start < 0 ? undefined : parse(line.slice(start));
    if (!isEventLike(event) || !isOurs(event)) {
      this.#reader.text(line);
      return;
    }
    if (continuesText || line.slice(0, start).trim() !== '') this.#reader.text(`${line.slice(0, start)}\n`);
    this.#reader.event(event);
  }
}

function parse(text: string): unknown {
  try {
    return JSON.parse(text.trimEnd());
  } catch {
    return undefined;
  }
}
