import { builtin } from '../runtime/builtin';

/** At most this many causes of one error are shown, and as many members. */
export const MAX_CAUSES = 16;
/** At most this many errors are turned into text, however deeply aggregate errors are nested. */
export const MAX_ERRORS = 100;

/** The white space and colour codes at the end of a text. It is slow on a long text, so it is given only the end. */
const BLANK_END = /(?:\s|\x1b\[[\d;]*m)*$/;
const MAX_BLANK_END = 100;

/** Whether `value` is an error, also one from another realm. */
export function isError(value: unknown): value is Error {
  try {
    return value instanceof Error || Object.prototype.toString.call(value) === '[object Error]';
  } catch {
    return false;
  }
}

/**
 * An error with its code, members and causes: `upload failed: connection timeout`. After a message of several lines,
 * which may end in a code frame, each of these starts a new line. Errors that `isKnown` are left out, and
 * `describeOther` gives the text of a cause or member that has no message.
 */
export function errorText(
  error: unknown,
  describeOther: (value: unknown) => string,
  isKnown: (cause: unknown) => boolean = () => false,
): string {
  const ancestors: unknown[] = [];
  let left = MAX_ERRORS;

  /** The text of `start` and its causes. For a member, `outer` is the message of the error that holds it. */
  const chainText = (start: unknown, outer = ''): string => {
    if (--left < 0) return '...';
    const chain = causesOf(start);
    let text = '';
    let above = outer;
    for (const link of chain.slice(0, MAX_CAUSES)) {
      if (isKnown(link) || ancestors.includes(link)) return text;
      const ownMessage = messageOf(link);
      const message = trimEnd(ownMessage ?? describeOther(link));
      if (isError(link)) {
        const isRepeated = text !== '' && quotes(above, message);
        text = withFactsAndMembers(isRepeated ? text : withCause(text, message), link, message);
      } else if (!(ownMessage === undefined ? text !== '' && quotes(above, message) : contains(above, message))) {
        text = withCause(text, message);
      }
      above = message;
    }
    return chain.length > MAX_CAUSES ? withCause(text, '[more causes]') : text;
  };

  /** `text`, which has the `message` of `link` already, followed by that error's code, status and members. */
  const withFactsAndMembers = (text: string, link: Error, message: string): string => {
    ancestors.push(link);
    try {
      const members = membersOf(link).filter((member) => !isKnown(member));
      const texts = members
        .slice(0, MAX_CAUSES)
        .map((member) => chainText(member, message))
        // Some aggregate errors list their members in their own message.
        .filter((member) => member !== '' && !(hasLines(message) && quotes(message, member)));
      if (texts.length > 0 && members.length > MAX_CAUSES) texts.push('...');
      const facts = factsOf(link, [message, ...texts].join('\n'));
      const isNew = facts !== '' && !text.endsWith(facts);
      return withMembers(isNew ? text + (hasLines(text) ? '\n' : ' ') + facts : text, texts);
    } catch {
      return text;
    } finally {
      ancestors.pop();
    }
  };

  return chainText(error);
}

/** The one line that says most about an error's text: its first, with the next if the first only introduces that. */
export function headlineOf(text: string): string {
  const [first = '', next = ''] = withoutColors(text).trimStart().split('\n', 2);
  return (first.endsWith(':') ? `${first} ${next.trimStart().replace(/^- /, '')}` : first).trimEnd();
}

/** The message of an error, or of an object that stands for one, as esbuild's and GraphQL's do. */
function messageOf(value: unknown): string | undefined {
  try {
    if (isError(value)) return String(value.message || value.name);
    const { message, text } = Object(value);
    return [message, text].find((each) => typeof each === 'string' && each !== '');
  } catch {
    return isError(value) ? '[unreadable error]' : undefined;
  }
}

function withCause(text: string, cause: string): string {
  if (text === '' || cause === '') return text + cause;
  return text + (hasLines(text) ? '\ncaused by: ' : ': ') + cause;
}

function withMembers(text: string, members: readonly string[]): string {
  if (members.length === 0) return text;
  if (!hasLines(text) && !members.some(hasLines)) return `${text} [${members.join('; ')}]`;
  const heading = hasLines(text) || /[:.]$/.test(text) ? text : `${text}:`;
  return [heading, ...members.map((member) => `- ${member.replace(/\n(?=.)/g, '\n  ')}`)].join('\n');
}

/** Whether a line of `text` ends with `message`, which is how wrappers quote their cause. */
function quotes(text: string, message: string): boolean {
  return contains(`${text}\n`, `${message}\n`);
}

function contains(text: string, part: string): boolean {
  return withoutColors(text).includes(withoutColors(part));
}

function withoutColors(text: string): string {
  return text.includes('\x1b') ? builtin('util').stripVTControlCharacters(text) : text;
}

function hasLines(text: string): boolean {
  return /[\n\r]/.test(text);
}

/** `text` without the white space at its end, also where a colour ends after that, as in Vite's code frames. */
function trimEnd(text: string): string {
  const [end = ''] = BLANK_END.exec(text.slice(-MAX_BLANK_END)) ?? [];
  return text.slice(0, text.length - end.length) + end.replace(/\s/g, '');
}

/** Whether `error` is a known failure, has one among its causes, or is an aggregate of known failures only. */
export function followsFrom(error: unknown, isKnown: (cause: unknown) => boolean): boolean {
  return causesOf(error).some((link) => {
    const members = membersOf(link);
    return isKnown(link) || (members.length > 0 && members.every(isKnown));
  });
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

/** The error's code and status, unless `text` has them already: `(code ECONNRESET, status 502)`. */
function factsOf(error: Error, text: string): string {
  const { code, status, statusCode } = error as { code?: unknown; status?: unknown; statusCode?: unknown };
  // A DOMException's code is a number from an old table, and says less than its message.
  const isLegacy = Object.prototype.toString.call(error) === '[object DOMException]';
  const facts = Object.entries({ code: isLegacy ? undefined : code, status: status ?? statusCode })
    .filter(([, value]) => (typeof value === 'string' || typeof value === 'number') && !mentions(text, `${value}`))
    .map(([name, value]) => `${name} ${value}`);
  return facts.length > 0 ? `(${facts.join(', ')})` : '';
}

/** Whether `text` contains `word`. A number has to stand by itself: the 1 in `127.0.0.1` or `v1` does not count. */
function mentions(text: string, word: string): boolean {
  return /^\d+$/.test(word) ? new RegExp(`(?<![\\w.])${word}(?!\\w|\\.\\d)`).test(text) : text.includes(word);
}
