import type { TextDecoder as NodeTextDecoder } from 'node:util';
import { invalid } from '../model/validate';

/** Throws unless `encoding` is missing or one that `TextDecoder` knows. */
export function checkEncoding(encoding: string | undefined): void {
  try {
    new TextDecoder(encoding);
  } catch {
    throw invalid('encoding', encoding, 'one that TextDecoder knows, such as utf-8, utf-16le or windows-1252');
  }
}

/** Bytes to text, across chunk borders. UTF-8 unless told otherwise, or unless the first bytes show UTF-16. */
export class Decoder {
  #decoder: NodeTextDecoder | undefined;
  #start: Uint8Array = new Uint8Array();

  constructor(encoding?: string) {
    if (encoding) this.#decoder = new TextDecoder(encoding);
  }

  /** The text that is complete with this chunk. A byte-order mark is dropped. */
  write(chunk: Uint8Array): string {
    if (this.#decoder) return this.#decoder.decode(chunk, { stream: true });
    this.#start = Buffer.concat([this.#start, chunk]);
    const encoding = sniff(this.#start);
    if (!encoding) return '';
    this.#decoder = new TextDecoder(encoding);
    return this.write(this.#start);
  }

  /** What was still held back. */
  end(): string {
    return this.#decoder ? this.#decoder.decode() : new TextDecoder().decode(this.#start);
  }
}

/** `undefined` while more bytes could still make it UTF-16: by its mark, or by ASCII with a zero beside each letter. */
function sniff([a, b, c, d]: Uint8Array): string | undefined {
  if (b === undefined) return a === 0x0a ? 'utf-8' : undefined;
  if (a === 0xff && b === 0xfe) return 'utf-16le';
  if (a === 0xfe && b === 0xff) return 'utf-16be';
  if ((a === 0) === (b === 0)) return 'utf-8';
  if (d === undefined) return undefined;
  const isText = (byte = 0): boolean => byte >= 0x09 && byte < 0x7f;
  if (isText(a) && isText(c) && d === 0) return 'utf-16le';
  return isText(b) && isText(d) && c === 0 ? 'utf-16be' : 'utf-8';
}
