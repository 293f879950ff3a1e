/** A line of a longer secret is hidden by itself too, unless it is short enough to be ordinary text. */
const MIN_SECRET_LINE = 8;

/** Replaces secrets with `***`. */
export class Redactor {
  readonly #secrets: string[];
  readonly #pattern: RegExp;

  /** `secrets` holds at least one, and no empty one. */
  constructor(secrets: readonly string[]) {
    const forms = secrets.flatMap((secret) => [
      secret,
      // One read from a file ends in a newline; one that `%j` or `%o` quotes has backslashes added.
      secret.trim() || secret,
      JSON.stringify(secret).slice(1, -1),
      ...secret.split(/\s*[\r\n]\s*/).filter((line) => line.length >= MIN_SECRET_LINE),
    ]);
    // Longest first, so that a secret which begins with another one goes whole.
    this.#secrets = [...new Set(forms)].sort((a, b) => b.length - a.length);
    const literals = this.#secrets.map((secret) => secret.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&'));
    this.#pattern = new RegExp(literals.join('|'), 'g');
  }

  /** `text` with every secret hidden. */
  redact(text: string): string {
    return text.replace(this.#pattern, '***');
  }

  /** How much of the start of a stream's `text` can be shown now: the rest may turn out to begin a secret. */
  settledLength(text: string): number {
    let length = Math.max(0, text.length - (this.#secrets[0]?.length ?? 0) + 1);
    while (length < text.length && !this.#beginsSecret(text.slice(length))) length++;
    for (const match of text.matchAll(this.#pattern)) {
      if (match.index < length && match.index + match[0].length > length) return match.index;
    }
    return length;
  }

  #beginsSecret(text: string): boolean {
    return this.#secrets.some((secret) => secret.length > text.length && secret.startsWith(text));
  }
}
