// Every cursor and mode code that the package writes comes from here.
import {
  cursorDown,
  cursorForward,
  cursorHide,
  cursorShow,
  cursorTo,
  cursorUp,
  enterAlternativeScreen,
  eraseDown,
  eraseLine,
  exitAlternativeScreen,
  synchronizedOutput,
} from 'ansi-escapes';

export { cursorDown, cursorHide, cursorShow, eraseLine, synchronizedOutput };

/** Goes to the start of the line `rows` above. */
export function moveUp(rows: number): string {
  return `\r${cursorUp(rows)}`;
}

/** Erases from the start of this line down. Not from column 0, where tmux would copy the screen to its history. */
export const eraseBelow: string = `${eraseLine}${cursorForward(1)}${eraseDown}\r`;

/** Takes out `rows` from this one down. GNU screen keeps its marks of wrapped rows through an erase, but not through this. */
export function deleteRows(rows: number): string {
  return `\r\x1b[${rows}M`;
}

/** `text`, kept on one row even if the terminal finds it wider than we do. */
export function unwrapped(text: string): string {
  return `\x1b[?7l${text}\x1b[?7h`;
}

/**
 * Reaches the start of an empty line without knowing where the cursor is. A row of spaces just fits from
 * column 0, and from anywhere else it wraps, so somebody's unfinished line is left standing.
 */
export function freshLine(columns: number): string {
  return `${' '.repeat(columns)}\r${eraseLine}`;
}

/** Progress on the terminal's tab: a percentage, work of unknown length, or none. */
export function taskbarProgress(value: number | 'busy' | undefined): string {
  return `\x1b]9;4;${value === undefined ? '0;0' : value === 'busy' ? '3;0' : `1;${value}`}\x1b\\`;
}

/** Goes to the alternate screen. In case there is none, `rowsToSave` are scrolled into the history. */
export function enterFullScreen(rowsToSave: number): string {
  return enterAlternativeScreen + '\n'.repeat(rowsToSave) + cursorHide;
}

/** Comes back from the alternate screen. In case there was none, `rowsToClear` are cleared first. */
export function leaveFullScreen(rowsToClear: number): string {
  return (rowsToClear > 0 ? cursorTo(0, 0) + deleteRows(rowsToClear) : '') + cursorShow + exitAlternativeScreen;
}

/** Replaces one row of the alternate screen. */
export function fullScreenRow(row: number, text: string): string {
  return cursorTo(0, row) + eraseLine + unwrapped(text);
}
