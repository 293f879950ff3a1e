const MAX_CAUSES = 16;

/** Whether `value` is an error, also one from another realm. */
export function isError(value: unknown): value is Error {
  try {
    return value instanceof Error || Object.prototype.toString.call(value) === '[object Error]';
  } catch {
    return false;
  }
}

/**
 * An error and its causes on one line: `upload failed: connection timeout`.
 * The chain ends early at a cause that `isKnown`; `describeOther` words a cause that is no error.
 */
export function errorText(
  error: unknown,
  describeOther: (value: unknown) => string,
  isKnown: (cause: unknown) => boolean = () => false,
): string {
  const parts: string[] = [];
  const chain = causesOf(error);
  for (const link of chain.slice(0, MAX_CAUSES)) {
    if (isKnown(link)) return parts.join(': ');
    const text = isError(link) ? ownText(link, describeOther) : describeOther(link);
    // Wrappers often quote their cause.
    if (!parts.at(-1)?.endsWith(text)) parts.push(text);
  }
  return parts.join(': ') + (chain.length > MAX_CAUSES ? ': [more causes]' : '');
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
    if (link === undefined || chain.includes(link)) break;
  }
  return chain;
}

function ownText(error: Error, describeOther: (value: unknown) => string): string {
  try {
    const text = String(error.message || error.name);
    const { errors } = error as Partial<AggregateError>;
    // A refused connection is an AggregateError without a message: the members hold all there is to know.
    if (!Array.isArray(errors) || errors.length === 0) return text;
    const members = errors.slice(0, MAX_CAUSES).map((each) => (isError(each) ? each.message : describeOther(each)));
    return `${text} [${members.join('; ')}${errors.length > MAX_CAUSES ? '; ...' : ''}]`;
  } catch {
    return '[unreadable error]';
  }
}
