/** What stands in place of a credential or a secret. */
export const MASK = '***';

/** How the name of a credential ends: `Proxy-Authorization`, `set-cookie`, `NPM_TOKEN`, `clientSecret`, `x-api-key`. */
const NAME =
  '(?:authorization|cookie|token|passw(?:or)?d|passphrase|secret|credential|signature|' +
  '(?:api|access|private|secret)[-_]?key|auth|(?<![a-z])(?:pass|otp|sig))s?';

const KEY = new RegExp(`^[\\w.:/@-]*${NAME}$`, 'i');
const KEY_IN_LIST = /^(?:-|x-|(?:proxy-)?authorization$|(?:set-)?cookie$)/i;
/** A longer text is no key, and matching it would be slow. */
const MAX_KEY = 100;

/**
 * The forms in which a request's text holds a credential. The first group of each is kept. A bare `token: x` is not
 * among them, because that is also how a compiler reports an unexpected token.
 */
const IN_TEXT = [
  // The password in a URL, also in one that was cut.
  /(:\/\/[^\s:/@]*:)[^\s/@]+(?=@|\[\d+ more)/g,
  // A query, a form or a command's option.
  new RegExp(`(${NAME}=)[^\\s&"'=][^\\s&"']*`, 'gi'),
  // JSON, and the output of `util.inspect`.
  new RegExp(`(${NAME}": ?")(?:[^"\\\\]|\\\\.){1,8192}`, 'gi'),
  new RegExp(`(?<=[{,] '?[\\w-]{0,40})(${NAME}'?(?::| =>) ')[^']+`, 'gi'),
  // A header.
  /((?:authorization|cookie): )[^\r\n"']+/gi,
];

/** Whether `value` is a credential, to judge by its key. A flag such as `withCredentials`, or a missing value, is none. */
export function isCredential(key: unknown, value: unknown): boolean {
  if (typeof key !== 'string' || key.length > MAX_KEY || !KEY.test(key)) return false;
  return typeof value !== 'boolean' && (value ?? '') !== '';
}

/**
 * The item `before` another in a list of `size`, if it acts as that one's key: in a pair, as a command's option, or as
 * the name of a raw header.
 */
export function keyInList(before: unknown, size: number): unknown {
  return size === 2 || (typeof before === 'string' && KEY_IN_LIST.test(before)) ? before : undefined;
}

/** `text` without the credentials in its URLs, headers and request bodies. */
export function maskCredentials(text: string): string {
  return IN_TEXT.reduce((masked, form) => masked.replace(form, `$1${MASK}`), text);
}
