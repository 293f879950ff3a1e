import { builtin } from '../runtime/builtin';

/** A line or Base64 fragment of a secret is hidden too, if it is this long. A shorter one could be ordinary text. */
const MIN_PIECE = 8;

/** Every way in which a program is likely to print `secret`. */
export function spellingsOf(secret: string): string[] {
  // A secret that was read from a file often ends in a newline, and is printed without it.
  const wholes = [...new Set([secret, secret.trim() || secret])];
  const lines = secret.split(/\s*[\r\n]\s*/).filter((line) => line.length >= MIN_PIECE);
  return [
    ...[...wholes, ...lines].flatMap((text) => [text, ...quoted(text)]),
    ...wholes.flatMap((text) => [...percentEncoded(text), ...base64(text)]),
  ].filter((spelling) => spelling !== '');
}

function quoted(text: string): string[] {
  const inspect = (value: string): string =>
    builtin('util').inspect(value, { maxStringLength: null, breakLength: Infinity, colors: false });
  // `inspect` escapes an apostrophe only in a text that has both other kinds of quote.
  return [JSON.stringify(text).slice(1, -1), inspect(text).slice(1, -1), inspect(`${text}"\``).slice(1, -3)];
}

/** The percent-encoded forms. There are several, because each part of a URL escapes a different set of characters. */
function percentEncoded(text: string): string[] {
  const url = new URL('https://host');
  url.password = text;
  url.search = `?${text}`;
  const spellings = [url.password, url.search.slice(1), new URLSearchParams({ '': text }).toString().slice(1)];
  // These two would throw for half a surrogate pair.
  if (!/\p{Surrogate}/u.test(text)) spellings.push(encodeURIComponent(text), encodeURI(text));
  return spellings.flatMap((each) => [each, each.replace(/%[\dA-F]{2}/g, (code) => code.toLowerCase())]);
}

/** The Base64 forms: alone, and at each of three possible offsets inside a longer text, such as `user:token`. */
function base64(text: string): string[] {
  const inner = [0, 1, 2].map((offset) => {
    const bytes = Buffer.from(' '.repeat(offset) + text);
    // A letter holds 6 bits, and those at either end share theirs with the neighbouring bytes.
    return bytes.toString('base64').slice(Math.ceil((offset * 8) / 6), Math.floor((bytes.length * 8) / 6));
  });
  const alone = Buffer.from(text).toString('base64');
  const pieces = [alone.replace(/=+$/, ''), ...inner].filter((piece) => piece.length >= MIN_PIECE);
  return [alone, ...pieces, ...pieces.map((piece) => piece.replaceAll('+', '-').replaceAll('/', '_'))];
}
