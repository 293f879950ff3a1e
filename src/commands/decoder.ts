import type { TextDecoder as NodeTextDecoder } from 'node:util';
import { invalid } from '../model/validate';

/** Without a byte-order mark, text is UTF-16 if every other byte is zero in its first line, or in this many bytes. */
const SNIFF_BYTES = 32;

/** Throws unless `encoding` is missing or one that `TextDecoder` knows. */
export function checkEncoding(encoding: string | undefined): void {
  try {
    new TextDecoder(encoding);
  } catch {
    throw invalid('encoding', encoding, 'one that TextDecoder knows, such as utf-8, utf-16le or windows-1252');
  }
}

/** Decodes the output that `exec` returns. It never guesses: only `encoding` or a byte-order mark overrides UTF-8. */
export function decodeData(bytes: Uint8Array, encoding: string | undefined): string {
  return new TextDecoder(encoding || markedEncoding(bytes) || 'utf-8').decode(bytes);
}

/** Decodes output for display, chunk by chunk. Without an `encoding` it is UTF-8, unless it looks like UTF-16. */
export class Decoder {
  #decoder: NodeTextDecoder | undefined;
  #start: Uint8Array = new Uint8Array();

  constructor(encoding?: string) {
    if (encoding) this.#decoder = new TextDecoder(encoding);
  }

  /** The text that can be decoded so far. A byte-order mark is dropped. */
  write(chunk: Uint8Array): string {
    if (this.#decoder) return this.#decoder.decode(chunk, { stream: true });
    this.#start = Buffer.concat([this.#start, chunk]);
    const encoding = sniff(this.#start);
    if (!encoding) return '';
    this.#decoder = new TextDecoder(encoding);
    return this.write(this.#start);
  }

  /** The text of the bytes that are still buffered. */
  end(): string {
    return this.#decoder ? this.#decoder.decode() : new TextDecoder().decode(this.#start);
  }
}

function markedEncoding([first, second]: Uint8Array): string | undefined {
  if (first === 0xff && second === 0xfe) return 'utf-16le';
  return first === 0xfe && second === 0xff ? 'utf-16be' : undefined;
}

/** Guesses the encoding from the first bytes. Returns `undefined` if it needs more of them to rule out UTF-16. */
function sniff(bytes: Uint8Array): string | undefined {
  if (bytes.length < 2) return bytes[0] === 0x0a ? 'utf-8' : undefined;
  const marked = markedEncoding(bytes);
  if (marked) return marked;
  const letterAt = bytes[0] === 0 ? 1 : 0;
  for (let pair = 0; pair + 1 < bytes.length; pair += 2) {
    const letter = bytes[pair + letterAt] ?? 0;
    if (letter < 0x09 || bytes[pair + 1 - letterAt] !== 0) return 'utf-8';
    if (letter === 0x0a || pair + 2 >= SNIFF_BYTES) return letterAt === 0 ? 'utf-16le' : 'utf-16be';
  }
  return undefined;
}
