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

/** Erases this line and all below. It steps to column 1 first, or tmux would copy the screen to its history. */
export const eraseBelow: string = `${eraseLine}${cursorForward(1)}${eraseDown}\r`;

/**
 * Deletes `rows` rows from this one down. GNU screen needs it: a plain erase leaves its marks of wrapped rows, and
 * it would join those rows at the next resize.
 */
export function deleteRows(rows: number): string {
  return `\r\x1b[${rows}M`;
}

/** `text`, kept on one row even if the terminal finds it wider than we do. */
export function unwrapped(text: string): string {
  return `\x1b[?7l${text}\x1b[?7h`;
}

/**
 * Moves to the start of an empty line, wherever the cursor is. From column 0 a full row of spaces just fits. From
 * any other column it wraps to the next row, so another writer's unfinished line is not overwritten.
 */
export function freshLine(columns: number): string {
  return `${' '.repeat(columns)}\r${eraseLine}`;
}

/** Progress on the terminal's tab: a percentage, work of unknown length, or none. */
export function taskbarProgress(value: number | 'busy' | undefined): string {
  return `\x1b]9;4;${value === undefined ? '0;0' : value === 'busy' ? '3;0' : `1;${value}`}\x1b\\`;
}

/** Switches to the alternate screen. A terminal may have none, so `rowsToSave` rows are scrolled into its history. */
export function enterFullScreen(rowsToSave: number): string {
  return enterAlternativeScreen + '\n'.repeat(rowsToSave) + cursorHide;
}

/** Leaves the alternate screen. A terminal may have none, so `rowsToClear` rows are cleared first. */
export function leaveFullScreen(rowsToClear: number): string {
  return (rowsToClear > 0 ? cursorTo(0, 0) + deleteRows(rowsToClear) : '') + cursorShow + exitAlternativeScreen;
}

/** Replaces one row of the alternate screen. */
export function fullScreenRow(row: number, text: string): string {
  return cursorTo(0, row) + eraseLine + unwrapped(text);
}
