import { splitAtStyles } from './ansi';
import { clustersOf, widthOf } from './width';

/**
 * Splits one line where a terminal of `columns` cells would wrap it, and returns at most the first `limit` pieces.
 * No character or code is split. A colour may be left open at the end of a piece.
 */
export function wrap(line: string, columns: number, limit: number): string[] {
  if (widthOf(line) <= columns) return [line];
  const pieces: string[] = [];
  let piece = '';
  let used = 0;
  for (const [index, part] of splitAtStyles(line).entries()) {
    const isCode = index % 2 === 1;
    if (isCode) piece += part;
    for (const { 0: character } of isCode ? [] : clustersOf(part)) {
      const width = widthOf(character);
      if (used > 0 && used + width > columns) {
        if (pieces.push(piece) === limit) return pieces;
        piece = '';
        used = 0;
      }
      piece += character;
      used += width;
    }
  }
  return [...pieces, piece];
}
