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
  /** Whether it was cut to fit one row. It is written with wrapping off, in case the terminal finds it wider. */
  readonly clipped: boolean;
  /** The cached result of `heightAt`. */
  measured?: { readonly columns: number; readonly height: number };
}

/** What the terminal should show, from the first line that the painter remembers down to the cursor. */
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

/**
 * The terminal rows that a line takes. It is `Infinity` if terminals may differ on that, or if the line is much
 * taller than the screen and not worth measuring. The cursor is never moved up over such a line.
 */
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
  /** Whether the screen still shows `drawn`, so that unchanged lines can be skipped. */
  #trusted = true;
  readonly #deletesRows: boolean;

  /** `deletesRows` is for GNU screen: see `deleteRows`. */
  constructor(deletesRows: boolean) {
    this.#deletesRows = deletesRows;
  }

  /** Makes the next frame rewrite every line, because the screen may differ from what was drawn. */
  rewriteAll(): void {
    this.#trusted = false;
  }

  /** Forgets the first `count` lines. They stay on the screen, and are never rewritten. */
  forget(count: number): void {
    this.drawn = this.drawn.slice(count);
  }

  /** Adjusts to a new size, and returns how many of the first lines the cursor can no longer reach. */
  resize(before: Size, size: Size, reflows: boolean): number {
    this.rewriteAll();
    if (reflows) this.drawn = this.drawn.map(({ line }) => ({ line, height: heightOf(line.text, size.columns) }));
    // A terminal that grows may add its new rows below the cursor, so only the smaller height is certain.
    return this.#outOfReach(Math.min(before.rows, size.rows) - 1);
  }

  /**
   * Records `count` rows that have appeared above the cursor, so that the next frame erases them. Returns how many
   * of the first lines are now out of reach.
   */
  extend(filler: L, count: number, size: Size): number {
    this.rewriteAll();
    this.drawn = this.drawn.concat(Array.from({ length: count }, () => ({ line: filler, height: 1 })));
    return this.#outOfReach(size.rows - 1);
  }

  /** How many of the first lines lie further up than `reach` rows. */
  #outOfReach(reach: number): number {
    let room = reach;
    let count = this.drawn.length;
    for (const { height } of this.drawn.toReversed()) {
      room -= height;
      if (room >= 0) count--;
    }
    return count;
  }

  /** Returns the text that draws `frame`, without its last `foreign` lines, which other code is about to write. */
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
    // A colour need not be closed if the next line opens one at once. That saves 5 bytes a spinner in every frame.
    text = text.replace(/\x1b\[39m(?=\n *\x1b\[[39][0-7]m)/g, '');

    if (index < drawn.length) text += this.#deletesRows ? deleteRows(size.rows) : eraseBelow;
    // The cursor's row should be empty, but may hold the echo of a typed key.
    else if (index < own && index > 0) text += `\r${eraseLine}`;
    else if (index < own && retired < own && size.known) text += freshLine(size.columns);
    for (; index < own; index++) text += `${textToWrite(lines[index] as L)}\n`;

    this.drawn = lines.slice(retired).map((line) => ({ line, height: heightAt(line, size) }));
    this.#trusted = true;
    return rowsUp === 0 ? text : synchronizedOutput(moveUp(rowsUp) + text);
  }
}

/**
 * Returns the text that turns a drawn line into `line` and moves below it, or `undefined` if everything from here
 * down must be rewritten. A finished line is never edited in place: if a typed Enter had shifted the rows, it would
 * overwrite its neighbour for good.
 */
function editInPlace({ line: old, height }: Drawn<Line>, line: Line): string | undefined {
  // Step over a wrapped line with cursor-down. After a newline, some terminals forget that its rows are one line.
  if (old.text === line.text) return height === 1 ? '\n' : cursorDown(height);
  if (height !== 1 || !line.clipped) return undefined;
  return `${changedStart(old.text, line.text) ?? eraseLine + textToWrite(line)}\n`;
}

/** The first words of `text`, usually the spinner, if writing only those over `old` turns it into `text`. */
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

function textToWrite(line: Line): string {
  return line.clipped ? unwrapped(line.text) : line.text;
}
