import { wordBoundary } from '../model/cut';
import type { Style } from '../model/style';
import { stripStyles } from './ansi';
import { oneLine } from './sanitize';
import { ellipsisOf } from './theme';
import { clip } from './width';

/** Measuring text is slow, so no more than this many characters for each column are looked at. */
const CHARACTERS_PER_COLUMN = 8;

/**
 * The start of cleaned text, on one line and without colours, in at most `columns` cells. In CI it is cut only at
 * white space, so a first word that is too long stays whole. Use this for all text that stays in the log.
 */
export function shorten(text: string, columns: number, style: Style): string {
  const line = oneLine(stripStyles(text));
  const ellipsis = ellipsisOf(style);
  const clipped = clip(line.slice(0, columns * CHARACTERS_PER_COLUMN), columns, ellipsis);
  if (!style.inCi || clipped === line) return clipped;
  const end = wordBoundary(line, clipped.length - ellipsis.length);
  return end < line.length ? line.slice(0, end) + ellipsis : line;
}
