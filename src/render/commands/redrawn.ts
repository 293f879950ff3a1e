import { ESCAPE_SEQUENCE } from '../../format/sanitize';
import { widthOf } from '../../format/width';

/** Moves the cursor to the start of the line, as a character or as an escape sequence. */
const RETURN = /\r|\x1b\[[01]?G/;
/** Moves it left: a backspace, or an escape sequence with a count. */
const LEFT = /\x08|\x1b\[(\d*)D/;
const ERASE_TO_END = /^\x1b\[0?K$/;
/** It is made on first use, because `\p` loads Unicode's tables, which would slow every start. */
let tokenPattern: RegExp | undefined;

/** The last version that is not blank of a line that was redrawn from its start, as progress meters do. */
export function lastDrawn(line: string): string {
  if (!RETURN.test(line)) return line;
  return line.split(RETURN).findLast((version) => version.replace(ESCAPE_SEQUENCE, '').trim() !== '') ?? '';
}

/** The line as a terminal would show it: a backspace moves left, and the text after it overwrites what is there. */
export function applyBackspaces(line: string): string {
  if (!LEFT.test(line)) return line;
  const cells: string[] = [];
  // Colour codes are kept by column, so that overwriting a character does not drop the code before it.
  const codes: string[] = [];
  let column = 0;
  tokenPattern ??= new RegExp(`${ESCAPE_SEQUENCE.source}|.\\p{M}*`, 'gsu');
  for (const [token] of line.matchAll(tokenPattern)) {
    const left = LEFT.exec(token);
    if (left) column = Math.max(0, column - (Number(left[1]) || 1));
    else if (ERASE_TO_END.test(token)) cells.length = column;
    else if (token.startsWith('\x1b')) codes[column] = (codes[column] ?? '') + token;
    else {
      cells[column++] = token;
      if (widthOf(token) === 2) cells[column++] = '';
    }
  }
  const text = cells.map((cell, index) => (codes[index] ?? '') + cell).join('');
  return text.trimEnd() + codes.slice(cells.length).join('');
}
