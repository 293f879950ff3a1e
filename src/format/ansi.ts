import picocolors from 'picocolors';
import type { Style } from '../model/style';
import type { ColorName } from '../model/theme';

/** The two kinds of escape sequence that text may keep: colours, and OSC 8 links. */
export const STYLE_CODE = /\x1b\[[\d;:]*m|\x1b\]8;[^;\x00-\x1f\x7f-\x9f]*;[^\x00-\x1f\x7f-\x9f]*(?:\x07|\x1b\\)/g;

const STYLE_SPLITTER = new RegExp(`(${STYLE_CODE.source})`);
const RESET = '\x1b[0m';
const END_LINK = '\x1b]8;;\x1b\\';
const LINK = -1;

// picocolors' own detection looks at stdout alone, so each logger decides and this instance is always on.
// It is created on first use, because picocolors touches stdout when it loads, and importing us must not.
let colors: ReturnType<typeof picocolors.createColors> | undefined;

/** `text` in a colour, if the style has colour. */
export function paint(
  style: Pick<Style, 'color'>,
  color: ColorName | 'bold' | 'italic' | false,
  text: string,
): string {
  if (!style.color || !color || !text) return text;
  colors ??= picocolors.createColors(true);
  return colors[color](text);
}

/** `text` without its colours and links. */
export function stripStyles(text: string): string {
  return text.includes('\x1b') ? text.replace(STYLE_CODE, '') : text;
}

/** Splits `text` into its plain parts, at the even indexes, and its colour and link codes, at the odd ones. */
export function splitAtStyles(text: string): string[] {
  return text.split(STYLE_SPLITTER);
}

/** `text` without its links. Their text stays, and so do colours. */
export function stripLinks(text: string): string {
  return text.replace(STYLE_CODE, (code) => (code[1] === ']' ? '' : code));
}

/** Whether a colour or link is still on at the end of `text`. */
export function leavesStyleOpen(text: string): boolean {
  return text.includes('\x1b') && openStyles(text).size > 0;
}

/** Ends every colour and link with its line and begins it again on the next, so that each line can stand alone. */
export function sealLines(text: string): string {
  if (!text.includes('\x1b')) return text;
  let carried = '';
  const sealed = text.split('\n').map((own) => {
    const line = carried + own;
    const open = openStyles(line);
    carried = [...open.values()].join('');
    // Without a limit, a very long link repeated on every line would make the result quadratic in size.
    if (carried.length > 2048) carried = '';
    const closeLink = open.delete(LINK) ? END_LINK : '';
    return own && line + closeLink + (open.size > 0 ? RESET : '');
  });
  return sealed.join('\n');
}

/** The codes still in effect at the end of `text`. Each is keyed by the SGR number that resets it, or by `LINK`. */
function openStyles(text: string): Map<number, string> {
  const open = new Map<number, string>();
  for (const code of text.match(STYLE_CODE) ?? []) {
    if (code[1] === ']') {
      if (/^[^;]*;[^;]*;[\x07\x1b]/.test(code)) open.delete(LINK);
      else open.set(LINK, code);
      continue;
    }
    // 38, 48 and 58 take a palette index or three channels as further parameters.
    for (const attribute of code.slice(2, -1).match(/[345]8;(?:5;\d*|2;\d*;\d*;\d*)|[\d:]+/g) ?? ['0']) {
      const number = Number.parseInt(attribute, 10) || 0;
      const reset = resetCodeFor(number);
      if (number === 0) {
        for (const key of open.keys()) if (key !== LINK) open.delete(key);
      } else if (number === reset) open.delete(reset);
      else open.set(reset, `\x1b[${attribute}m`);
    }
  }
  return open;
}

function resetCodeFor(attribute: number): number {
  if (attribute <= 2) return 22;
  if (attribute <= 9) return attribute + 20;
  if ((attribute >= 22 && attribute <= 29) || attribute === 59) return attribute;
  if ((attribute >= 30 && attribute <= 39) || (attribute >= 90 && attribute <= 97)) return 39;
  if ((attribute >= 40 && attribute <= 49) || (attribute >= 100 && attribute <= 107)) return 49;
  return attribute === 58 ? 59 : 0;
}
