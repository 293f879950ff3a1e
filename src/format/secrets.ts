import { MASK } from '../model/credentials';
import { spellingsOf } from './spellings';

/** The start of a secret that was cut short is hidden if it has at least this many characters. */
const MIN_PREFIX = 4;
/** The marks that follow cut text: in a name, in the output of `util.inspect`, and in a field. */
const CUT_MARK = /\u2026|'?\.\.\.|\[\d+ more characters\]/g;

/** The secrets of the loggers on one stream, or on stdout and stderr, which they show as `***`. */
export class Secrets {
  /** Whether any secret is known. */
  any = false;
  /** Whether a secret looks like a number, so that numeric fields have to be redacted too. */
  mayBeInNumbers = false;
  /** The secrets as they were given. */
  readonly given = new Set<string>();
  #spellings: string[] = [];
  #whole = /$^/g;
  #prefixes = /$^/;
  /** Text shorter than this cannot contain a secret, or a cut one, and is not searched. */
  #shortest = Infinity;

  /** Called after each addition, so that text which was redacted earlier can be redacted again. */
  readonly watchers = new Set<() => void>();

  /** Adds secrets, none of them empty. */
  add(secrets: Iterable<string>): void {
    // The mask cannot hide asterisks, and would grow each time that a text is redacted again.
    const added = [...secrets].filter((secret) => !this.given.has(secret) && !MASK.includes(secret));
    if (added.length === 0) return;
    for (const secret of added) this.given.add(secret);
    // Longest first, so that a secret which begins with another one is hidden completely.
    this.#spellings = [...new Set(this.#spellings.concat(added.flatMap(spellingsOf)))].sort(
      (a, b) => b.length - a.length,
    );
    this.#whole = new RegExp(anyOf(this.#spellings), 'g');
    this.#prefixes = new RegExp(anyOf(this.#spellings.map((spelling) => spelling.slice(0, MIN_PREFIX))));
    this.#shortest = Math.min(MIN_PREFIX + 1, this.#spellings.at(-1)?.length ?? 0);
    this.mayBeInNumbers = this.#spellings.some((spelling) => /^[\d.e+-]+$/.test(spelling));
    this.any = true;
    for (const watcher of this.watchers) watcher();
  }

  /** `text` with every secret hidden. That includes the start of one that was cut, for example by a nested child. */
  redact(text: string): string {
    if (text.length < this.#shortest || !this.#prefixes.test(text)) return text;
    const hidden = text.replace(this.#whole, MASK);
    let result = '';
    let from = 0;
    for (const { index } of hidden.matchAll(CUT_MARK)) {
      const before = hidden.slice(from, index);
      const start = this.#startOfUnfinished(before, MIN_PREFIX);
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

  /** If `text` ends with at least the first `least` characters of a secret, where those start. Otherwise its length. */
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

/** Validates one secret or a list of them. Empty and missing ones are skipped, and any other non-string throws. */
export function checkSecrets(given: unknown): string[] {
  const isList = typeof given === 'object' && given !== null && Symbol.iterator in given;
  const secrets = (isList ? [...(given as Iterable<unknown>)] : [given]).filter((secret) => (secret ?? '') !== '');
  // Not `invalid()`, whose message would print the secret.
  if (!secrets.every((secret) => typeof secret === 'string'))
    throw new TypeError('Invalid redact: expected strings');
  return secrets;
}

function anyOf(texts: string[]): string {
  return [...new Set(texts)].map((text) => text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&')).join('|');
}
