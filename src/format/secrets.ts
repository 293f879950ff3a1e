import { spellingsOf } from './spellings';

const MASK = '***';
/** This much of the start of a secret counts as a part of it. */
const HEAD = 4;
/** What follows a cut: in a name, in a field, and in what `util.inspect` has shortened. */
const CUT_MARK = /…|'?\.\.\.|\[\d+ more characters\]/g;

/** The secrets of one output, which it shows as `***`. */
export class Secrets {
  /** Whether there is one. */
  any = false;
  /** Whether one has only the characters that a number has. */
  mayBeInNumbers = false;
  /** The secrets as they were given. */
  readonly given = new Set<string>();
  #spellings: string[] = [];
  #whole = /$^/g;
  #heads = /$^/;
  /** No shorter text can hold a secret, or the start of one and a mark. */
  #shortest = Infinity;

  /** Adds secrets, none of them empty, and says whether any was new. */
  add(secrets: Iterable<string>): boolean {
    const added = [...secrets].filter((secret) => !this.given.has(secret));
    if (added.length === 0) return false;
    for (const secret of added) this.given.add(secret);
    // Longest first, so that a secret which begins with another one goes whole.
    this.#spellings = [...new Set(this.#spellings.concat(added.flatMap(spellingsOf)))].sort(
      (a, b) => b.length - a.length,
    );
    this.#whole = new RegExp(anyOf(this.#spellings), 'g');
    this.#heads = new RegExp(anyOf(this.#spellings.map((spelling) => spelling.slice(0, HEAD))));
    this.#shortest = Math.min(HEAD + 1, this.#spellings.at(-1)?.length ?? 0);
    this.mayBeInNumbers = this.#spellings.some((spelling) => /^[\d.e+-]+$/.test(spelling));
    this.any = true;
    return true;
  }

  /** `text` with every secret hidden, also the start of one that somebody who did not know it has cut short. */
  redact(text: string): string {
    if (text.length < this.#shortest || !this.#heads.test(text)) return text;
    const hidden = text.replace(this.#whole, MASK);
    let result = '';
    let from = 0;
    for (const { index } of hidden.matchAll(CUT_MARK)) {
      const before = hidden.slice(from, index);
      const start = this.#startOfUnfinished(before, HEAD);
      result += start < before.length ? before.slice(0, start) + MASK : before;
      from = index;
    }
    return result + hidden.slice(from);
  }

  /** The last place up to `position` at which a stream's `text` can be cut without splitting a secret. */
  safeCut(text: string, position: number): number {
    if (!this.any) return position;
    const cut = Math.min(position, this.#startOfUnfinished(text, 1));
    for (const match of text.matchAll(this.#whole)) {
      if (match.index < cut && match.index + match[0].length > cut) return match.index;
    }
    return cut;
  }

  /** Where the end of `text` begins a secret with `least` characters or more; its length if it does not. */
  #startOfUnfinished(text: string, least: number): number {
    let earliest = text.length;
    for (const spelling of this.#spellings) {
      const head = spelling.slice(0, least);
      let start = text.indexOf(head, text.length - spelling.length + 1);
      while (start >= 0 && !spelling.startsWith(text.slice(start))) start = text.indexOf(head, start + 1);
      if (start >= 0) earliest = Math.min(earliest, start);
    }
    return earliest;
  }
}

/** The secrets in what a caller gave. Empty and missing ones are passed over; anything else but text throws. */
export function checkSecrets(given: unknown): string[] {
  const isList = typeof given === 'object' && given !== null && Symbol.iterator in given;
  const secrets = (isList ? [...(given as Iterable<unknown>)] : [given]).filter((secret) => (secret ?? '') !== '');
  // The usual message would print the value.
  if (!secrets.every((secret) => typeof secret === 'string'))
    throw new TypeError('Invalid redact: expected strings');
  return secrets;
}

function anyOf(texts: string[]): string {
  return [...new Set(texts)].map((text) => text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&')).join('|');
}
