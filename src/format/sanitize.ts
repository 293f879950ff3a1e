import type { Cleaner } from '../model/value';
import { STYLE_CODE, sealLines, stripStyles } from './ansi';
import type { Secrets } from './secrets';

/** Any complete escape sequence: CSI, a string (OSC, DCS and the like), or one of the short ones. */
export const ESCAPE_SEQUENCE =
  /\x1b(?:\[[0-?]*[ -/]*[@-~]|[\]PX^_][^\x07\x1b\n]*(?:\x07|\x1b\\)|[()][0-9AB]|[78=>cDEHM])/g;

/** Control characters but tab and newline, and the two overrides that would make text read backwards. */
const CONTROL = /[\x00-\x08\x0b-\x1f\x7f-\x9f\u202d\u202e]/;
const UNSAFE = new RegExp(`(${STYLE_CODE.source})|(${ESCAPE_SEQUENCE.source})|(\\r\\n?)|${CONTROL.source}`, 'g');

/**
 * Makes text safe to print. Colours and links stay if `keepStyles`; other escape sequences are removed; a
 * carriage return becomes a line break; any other control character is spelled out, as in `\x07`.
 */
export function sanitize(text: string, keepStyles: boolean): string {
  if (!CONTROL.test(text)) return text;
  const safe = text.replace(UNSAFE, (match: string, style?: string, sequence?: string, lineBreak?: string) => {
    if (style) return keepStyles ? style : '';
    if (sequence) return '';
    if (lineBreak) return '\n';
    const code = match.charCodeAt(0).toString(16);
    return code.length > 2 ? `\\u${code}` : `\\x${code.padStart(2, '0')}`;
  });
  return sealLines(safe);
}

/** Creates the function that redacts and sanitizes text. All of a caller's text passes through it into a row. */
export function createCleaner(keepStyles: boolean, secrets: Secrets, inCi: boolean): Cleaner {
  const clean = (text: string): string => {
    const redacted = secrets.redact(text);
    if (!CONTROL.test(redacted)) return redacted;
    const safe = sanitize(redacted, keepStyles);
    if (!secrets.any) return safe;
    // The first pass misses a secret with escape codes in the middle, which would still be readable on the screen.
    const bare = stripStyles(safe);
    const hidden = secrets.redact(bare);
    return hidden === bare ? safe : hidden;
  };
  return Object.assign(clean, { secrets, inCi });
}

/** Cleaned text with its newlines and tabs as spaces, for a key, a bullet, a frame or a name. */
export function oneLine(text: string): string {
  return text.replace(/[\n\t]/g, ' ');
}
