/** The longest line of an event stream that is read, in characters. */
export const MAX_EVENT_LINE = 32 * 1024 * 1024;

/** Takes what an event stream holds. */
export interface EventReader {
  /** An object that claims to be an event. */
  event(event: Record<string, unknown>): void;
  /** Other text, with its line ending. */
  text(text: string): void;
  /** A line was too long, and is passed over. */
  tooLong(): void;
}

/** Whether a value claims to be an event, of any version. */
export function isEventLike(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && 'v' in value && 'type' in value;
}

/** Splits text into JSON events and the ordinary text between them. */
export class EventLines {
  readonly #reader: EventReader;
  #line = '';
  #skipping = false;

  constructor(reader: EventReader) {
    this.#reader = reader;
  }

  /** Takes the next piece of text. */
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

  /** Takes the end of the text. A last line that was cut short is ordinary text. */
  end(): void {
    if (this.#line !== '') this.#endLine('');
  }

  #endLine(ending: string): void {
    // Files that were joined have a byte-order mark in the middle.
    const line = this.#line.replace(/^\ufeff/, '');
    const skipped = this.#skipping;
    this.#line = '';
    this.#skipping = false;
    // JSON has no raw carriage return, so one before or after an event ends a line as well.
    if (!skipped) for (const part of (line + ending).split(/(?<=\})\r(?!\n)/)) this.#read(part);
  }

  #read(line: string): void {
    // Somebody's unfinished line may stand before the event.
    const start = /^\s*\{/.test(line) ? line.indexOf('{') : line.indexOf('{"v":');
    const event = start < 0 ? undefined : parse(line.slice(start));
    if (!isEventLike(event)) {
      this.#reader.text(line);
      return;
    }
    if (line.slice(0, start).trim() !== '') this.#reader.text(`${line.slice(0, start)}\n`);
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
