import { paint, sealLines } from '../../format/ansi';
import { composeRunning, isTooLongToDraw } from '../../format/running';
import { ellipsisOf } from '../../format/theme';
import { clip, sureHeightOf } from '../../format/width';
import { wrap } from '../../format/wrap';
import type { RowView } from '../../model/row-view';
import type { Size } from '../streams/device';
import type { Line } from './painter';

/**
 * The lines of a running row that wraps instead of being cut, as ora's do: the text may be a login URL. They take at
 * most `maxRows` terminal rows. If text is left out, a marker says so.
 */
export function wrappedLines(row: RowView, size: Size, maxRows: number, now: number): Line[] {
  const { columns } = size;
  const ellipsis = ellipsisOf(row.style);
  const texts = composeRunning(row, columns, now);
  const whole = texts.slice(0, maxRows + 1).map((text) => wrap(text.trimEnd(), columns, maxRows + 1));
  if (whole.flat().length <= maxRows && !isTooLongToDraw(row))
    return whole.flatMap((pieces) => linesOf(pieces, size));
  if (maxRows === 1) return [{ text: clip(texts[0] + ellipsis, columns, ellipsis), clipped: true }];

  const lines: Line[] = [];
  let room = maxRows - 1;
  for (const pieces of whole) {
    if (room > 0) lines.push(...linesOf(pieces.slice(0, room), size));
    room -= pieces.length;
  }
  const marker = clip(`${ellipsis} (cut to fit the screen)`, columns, ellipsis);
  return [...lines, { text: paint(row.style, 'dim', marker), clipped: true }];
}

/**
 * Lets the terminal do the wrapping, so that a URL can be clicked or copied in one piece. Where we cannot be sure how
 * many rows that would take, each piece gets a line of its own: a wrong count would erase a line or leave a stale one.
 */
function linesOf(pieces: readonly string[], { columns, known }: Size): Line[] {
  const text = sealLines(pieces.join('').trimEnd());
  if (pieces.length > 1 && known && sureHeightOf(text, columns) === pieces.length)
    return [{ text, clipped: false }];
  return sealLines(pieces.join('\n'))
    .split('\n')
    .map((piece) => ({ text: piece, clipped: true }));
}
