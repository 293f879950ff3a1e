const MAX_CAUSES = 16;
/** At most this many errors are turned into text, however deeply aggregate errors are nested. */
const MAX_ERRORS = 100;

/** Whether `value` is an error, also one from another realm. */
export function isError(value: unknown): value is Error {
  try {
    return value instanceof Error || Object.prototype.toString.call(value) === '[object Error]';
  } catch {
    return false;
  }
}

/**
 * An error with its causes and members on one line: `upload failed: connection timeout`. Those that `isKnown` are
 * left out; `describeOther` gives the text of a cause that is not an `Error`.
 */
export function errorText(
  error: unknown,
  describeOther: (value: unknown) => string,
  isKnown: (cause: unknown) => boolean = () => false,
): string {
  const ancestors: unknown[] = [];
  let left = MAX_ERRORS;

  const chainText = (start: unknown): string => {
    if (--left < 0) return '...';
    const parts: string[] = [];
    const chain = causesOf(start);
    let above = '';
    for (const link of chain.slice(0, MAX_CAUSES)) {
      if (isKnown(link) || ancestors.includes(link)) return parts.join(': ');
      const [message, rest] = isError(link) ? ownText(link) : [describeOther(link), ''];
      // Wrappers often quote their cause.
      if (!above.endsWith(message)) parts.push(message + rest);
      else if (!parts.at(-1)?.includes(rest)) parts.push((parts.pop() ?? '') + rest);
      above = message;
    }
    return parts.join(': ') + (chain.length > MAX_CAUSES ? ': [more causes]' : '');
  };

  /** The error's message, and a suffix with its code, status and members. */
  const ownText = (link: Error): [string, string] => {
    ancestors.push(link);
    try {
      const members = membersOf(link).filter((member) => !isKnown(member));
      const texts = members.slice(0, MAX_CAUSES).map(chainText).filter(Boolean);
      const list = texts.length > 0 ? ` [${texts.join('; ')}${members.length > MAX_CAUSES ? '; ...' : ''}]` : '';
      const message = String(link.message || link.name);
      return [message, factsOf(link, message + list) + list];
    } catch {
      return ['[unreadable error]', ''];
    } finally {
      ancestors.pop();
    }
  };

  return chainText(error);
}

/** Whether `error` is a known failure, has one among its causes, or is an aggregate of known failures only. */
export function followsFrom(error: unknown, isKnown: (cause: unknown) => boolean): boolean {
  return causesOf(error).some((link) => {
    const members = membersOf(link);
    return isKnown(link) || (members.length > 0 && members.every(isKnown));
  });
}

/** The stacks of an error and of its causes. */
export function stackText(error: Error): string {
  try {
    const errors = causesOf(error).filter(isError);
    return errors.map((link) => link.stack ?? link.name).join('\ncaused by: ');
  } catch {
    return '[unreadable]';
  }
}

/** `error`, its cause, that one's cause, and so on, each once. */
export function causesOf(error: unknown): unknown[] {
  const chain = [error];
  for (let link = error; isError(link) && chain.length <= MAX_CAUSES; chain.push(link)) {
    try {
      link = link.cause;
    } catch {
      break;
    }
    if (link === undefined || link === null || chain.includes(link)) break;
  }
  return chain;
}

/** The errors inside an `AggregateError` or a `SuppressedError`. */
export function membersOf(error: unknown): readonly unknown[] {
  try {
    if (!isError(error)) return [];
    if ('suppressed' in error && 'error' in error) return [error.suppressed, error.error];
    return 'errors' in error && Array.isArray(error.errors) ? error.errors : [];
  } catch {
    return [];
  }
}

/** The error's code and status, unless `text` has them already: ` (code ECONNRESET, status 502)`. */
function factsOf(error: Error, text: string): string {
  const { code, status, statusCode } = error as { code?: unknown; status?: unknown; statusCode?: unknown };
  // A DOMException's code is a number from an old table, and says less than its message.
  const isLegacy = Object.prototype.toString.call(error) === '[object DOMException]';
  const facts = Object.entries({ code: isLegacy ? undefined : code, status: status ?? statusCode })
    .filter(([, value]) => (typeof value === 'string' || typeof value === 'number') && !mentions(text, `${value}`))
    .map(([name, value]) => `${name} ${value}`);
  return facts.length > 0 ? ` (${facts.join(', ')})` : '';
}

/** Whether `text` contains `word`. A number has to stand by itself: the 1 in `127.0.0.1` or `v1` does not count. */
function mentions(text: string, word: string): boolean {
  return /^\d+$/.test(word) ? new RegExp(`(?<![\\w.])${word}(?!\\w|\\.\\d)`).test(text) : text.includes(word);
}
