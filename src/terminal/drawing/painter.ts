import { leavesStyleOpen } from '../../format/ansi';
import { hasSureWidth, heightOf, sureHeightOf, widthOf } from '../../format/width';
import type { Size } from '../streams/device';
import {
  cursorDown,
  deleteRows,
  eraseBelow,
  eraseLine,
  freshLine,
  moveUp,
  synchronizedOutput,
  unwrapped,
} from './codes';

/** One logical line, which may wrap over several terminal rows. */
export interface Line {
  readonly text: string;
  /** Whether it was cut to fit one row. */
  readonly clipped: boolean;
  measured?: { readonly columns: number; readonly height: number };
}

/** What should stand on the terminal, from the first line that the painter remembers down to the cursor. */
export interface Frame<L extends Line = Line> {
  readonly lines: readonly L[];
  /** How many of the first lines will never change again. */
  readonly retired: number;
}

/** A line on the screen, and the terminal rows that it takes there. */
export interface Drawn<L extends Line> {
  readonly line: L;
  readonly height: number;
}

/** The terminal rows that a line takes; `Infinity` if that is not sure, or far more than a screen. */
export function heightAt(line: Line, { columns, rows }: Size): number {
  if (line.clipped) return 1;
  if (line.text.length > 1024 + 8 * columns * rows) return Infinity;
  if (line.measured?.columns !== columns) line.measured = { columns, height: sureHeightOf(line.text, columns) };
  return line.measured.height;
}

/** The terminal rows that these lines take together. */
export function totalHeight(lines: readonly Line[], size: Size): number {
  return lines.reduce((sum, line) => sum + heightAt(line, size), 0);
}

/** Turns one frame into the next with few bytes. The cursor starts and ends at column 0 below the last line. */
export class Painter<L extends Line = Line> {
  /** The lines that may still be rewritten. */
  drawn: readonly Drawn<L>[] = [];
  #trusted = true;
  readonly #deletesRows: boolean;

  /** `deletesRows` is for a terminal on which erasing rows is not enough. */
  constructor(deletesRows: boolean) {
    this.#deletesRows = deletesRows;
  }

  /** Makes the next frame rewrite every line, because the screen may differ from what was drawn. */
  distrust(): void {
    this.#trusted = false;
  }

  /** Gives up the first `count` lines: they stay on the screen, and are never touched again. */
  forget(count: number): void {
    this.drawn = this.drawn.slice(count);
  }

  /** Takes in a new size. Returns how many of the first lines the cursor cannot reach any more. */
  resize(before: Size, size: Size, reflows: boolean): number {
    this.distrust();
    if (reflows) this.drawn = this.drawn.map(({ line }) => ({ line, height: heightOf(line.text, size.columns) }));
    // New rows may appear below the cursor, where they add nothing to its reach.
    return this.#beyond(Math.min(before.rows, size.rows) - 1);
  }

  /** Takes in `count` rows that have appeared above the cursor, and that the next frame erases. Returns as `resize` does. */
  extend(filler: L, count: number, size: Size): number {
    this.distrust();
    this.drawn = this.drawn.concat(Array.from({ length: count }, () => ({ line: filler, height: 1 })));
    return this.#beyond(size.rows - 1);
  }

  /** How many of the first lines lie further up than `reach` rows. */
  #beyond(reach: number): number {
    let room = reach;
    return (
      1 +
      this.drawn.findLastIndex(({ height }) => {
        room -= height;
        return room < 0;
      })
    );
  }

  /** The text that draws `frame`. Its last `foreign` lines are left out: somebody else is about to write them. */
  paint({ lines, retired }: Frame<L>, size: Size, foreign = 0): string {
    const { drawn } = this;
    const own = lines.length - foreign;
    const comparable = this.#trusted ? Math.min(drawn.length, own) : 0;
    let index = 0;
    while (index < comparable && drawn[index]?.line.text === lines[index]?.text) index++;
    const rowsUp = drawn.slice(index).reduce((sum, { height }) => sum + height, 0);

    let text = '';
    for (; index < comparable; index++) {
      const edit = editInPlace(drawn[index] as Drawn<L>, lines[index] as L);
      if (edit === undefined) break;
      text += edit;
    }
    // Spinners under each other need not close their colour for the next to open its own.
    text = text.replace(/\x1b\[39m(?=\n *\x1b\[[39][0-7]m)/g, '');

    if (index < drawn.length) text += this.#deletesRows ? deleteRows(size.rows) : eraseBelow;
    // The cursor's line is ours, but may hold the echo of a key.
    else if (index < own && index > 0) text += `\r${eraseLine}`;
    else if (index < own && retired < own && size.known) text += freshLine(size.columns);
    for (; index < own; index++) text += `${whole(lines[index] as L)}\n`;

    this.drawn = lines.slice(retired).map((line) => ({ line, height: heightAt(line, size) }));
    this.#trusted = true;
    return rowsUp === 0 ? text : synchronizedOutput(moveUp(rowsUp) + text);
  }
}

/**
 * What turns a drawn line into `line` and steps past it, or `undefined` if all from here down is to be
 * rewritten. That is so for every final line: had a typed Enter moved the rows, it would bury the one below.
 */
function editInPlace({ line: old, height }: Drawn<Line>, line: Line): string | undefined {
  // A newline into the middle of a wrapped line would make some terminals forget that it is one.
  if (old.text === line.text) return height === 1 ? '\n' : cursorDown(height);
  if (height !== 1 || !line.clipped) return undefined;
  return `${changedStart(old.text, line.text) ?? eraseLine + whole(line)}\n`;
}

/** The first words of `text`, if writing only those over `old` leaves `text` on the screen. */
function changedStart(old: string, text: string): string | undefined {
  let same = 0;
  while (same < text.length && old[old.length - 1 - same] === text[text.length - 1 - same]) same++;
  const space = text.indexOf(' ', text.length - same);
  if (space < 0) return undefined;
  const start = text.slice(0, space);
  const oldStart = old.slice(0, old.length - text.length + space);
  const standsAlone = (part: string): boolean => hasSureWidth(part) && !leavesStyleOpen(part);
  return standsAlone(start) && standsAlone(oldStart) && widthOf(start) === widthOf(oldStart) ? start : undefined;
}

function whole(line: Line): string {
  return line.clipped ? unwrapped(line.text) : line.text;
}
