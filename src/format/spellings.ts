import { builtin } from '../runtime/builtin';

/** A piece of a secret is hidden by itself too, unless it is short enough to be ordinary text. */
const MIN_PIECE = 8;

/** Every way in which a program is likely to print `secret`. */
export function spellingsOf(secret: string): string[] {
  // One read from a file ends in a newline.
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

/** Each part of a URL leaves other characters as they are. */
function percentEncoded(text: string): string[] {
  const url = new URL('https://host');
  url.password = text;
  url.search = `?${text}`;
  const spellings = [url.password, url.search.slice(1), new URLSearchParams({ '': text }).toString().slice(1)];
  // These two would throw for half a surrogate pair.
  if (!/\p{Surrogate}/u.test(text)) spellings.push(encodeURIComponent(text), encodeURI(text));
  return spellings.flatMap((each) => [each, each.replace(/%[\dA-F]{2}/g, (code) => code.toLowerCase())]);
}

/** By itself, and at each of the three offsets that it can have inside a longer text, such as `user:token`. */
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
