import fastStringWidth from 'fast-string-width';
import { sealLines, splitAtStyles, stripStyles } from './ansi';

// Characters whose width all terminals agree on. One cell: Latin, Greek, Cyrillic, our bullets, frames and bars.
const NARROW =
  '\\x20-\\x7e\\xa0-\\xac\\xae-\\u02ff\\u0370-\\u0482\\u2010-\\u2027\\u2030-\\u205e\\u2190-\\u22ff' +
  '\\u2500-\\u25fc\\u26a0\\u2713\\u2717\\u2800-\\u28ff\\u2a2f';
// Two cells: kana, Han, Hangul syllables, full-width forms. No cell: the common accents.
const WIDE = '\\u3000-\\u3029\\u3041-\\u3096\\u309b-\\u30ff\\u4e00-\\u9fff\\uac00-\\ud7a3\\uff01-\\uff60';
const ACCENT = '\\u0300-\\u036f';

const NOT_NARROW = new RegExp(`[^${NARROW}]`);
const IS_WIDE = new RegExp(`[${WIDE}]`);
/** The characters whose width differs between terminals. */
const DISPUTED = new RegExp(`[^${NARROW}${WIDE}${ACCENT}]`, 'gu');
/** Format characters take no cell, but the width library gives them one. */
const INVISIBLE = /[\u200b\u200c\u200e\u200f\u202a-\u202e\u2060-\u2069\ufeff]/g;

/**
 * Matches one grapheme cluster: a flag, or a character with its combining marks and joined emoji. `Intl.Segmenter` is
 * not used, because it crashes a Node that was built with small ICU.
 */
const CLUSTER =
  '\\p{RI}{2}|[^](?:[\\p{M}\\p{Emoji_Modifier}\\u200c\\u1160-\\u11ff\\u{e0020}-\\u{e007f}]|\\u200d[^]?)*';
let cluster: RegExp | undefined;

/** A slice of this is faster to write than the result of `repeat`, by 10% of the benchmark's full line. */
const SPACES = '                                                                ';

/** The width, in terminal cells, of one line of cleaned text. */
export function widthOf(text: string): number {
  if (!NOT_NARROW.test(text)) return text.length;
  const bare = stripStyles(text);
  // Without normalizing, each part of a Hangul syllable would count.
  return NOT_NARROW.test(bare) ? fastStringWidth(bare.replace(INVISIBLE, '').normalize()) : bare.length;
}

/** The grapheme clusters of `text`, each with its index. */
export function clustersOf(text: string): Iterable<RegExpExecArray> {
  cluster ??= new RegExp(CLUSTER, 'gu');
  return text.matchAll(cluster);
}

/** Whether every terminal gives `text` the same width. They differ on emoji, above all on joined ones. */
export function hasSureWidth(text: string): boolean {
  return stripStyles(text).search(DISPUTED) === -1;
}

/** The terminal rows that one line takes when it wraps at `columns`. See `sureHeightOf` for disputed widths. */
export function heightOf(text: string, columns: number): number {
  // Tabs and the emoji selector have no fixed width, so they count as nothing. Counting too few rows only leaves a
  // stale one on the screen, while counting too many would erase another line.
  const bare = stripStyles(text).replace(/\t|\ufe0f/g, '');
  if (!IS_WIDE.test(bare)) return Math.max(1, Math.ceil(widthOf(bare) / columns));
  let rows = 1;
  let used = 0;
  // A wide character that does not fit in the last column moves to the next row, so dividing is not enough.
  for (const character of bare) {
    const width = IS_WIDE.test(character) ? 2 : widthOf(character);
    if (used + width > columns) {
      rows++;
      used = 0;
    }
    used += width;
  }
  return rows;
}

/** Like `heightOf`, but `Infinity` where terminals may differ. */
export function sureHeightOf(text: string, columns: number): number {
  if (hasSureWidth(text)) return heightOf(text, columns);
  const widest = stripStyles(text).replace(DISPUTED, (character) => (character === '\t' ? '        ' : '  '));
  return widthOf(widest) <= columns ? 1 : Infinity;
}

/** `text` if it fits in `columns`, and otherwise its start with `ellipsis`. No character or code is split. */
export function clip(text: string, columns: number, ellipsis: string): string {
  if (widthOf(text) <= columns) return text;
  const mark = ellipsis.slice(0, Math.max(0, columns));
  let room = columns - mark.length;
  let kept = '';
  for (const [index, part] of splitAtStyles(text).entries()) {
    const start = index % 2 === 1 ? part : firstCells(part, room);
    kept += start;
    if (start !== part) break;
    room -= widthOf(start);
  }
  return sealLines(kept) + mark;
}

/** `text` with spaces after it, up to `columns`. */
export function padTo(text: string, columns: number): string {
  return text + spaces(columns - widthOf(text));
}

/** `count` spaces, or none if `count` is zero or negative. */
export function spaces(count: number): string {
  if (count <= 0) return '';
  return count <= SPACES.length ? SPACES.slice(0, count) : ' '.repeat(count);
}

/** Replaces the tabs in one line by spaces, with tab stops every eight cells. */
export function expandTabs(line: string): string {
  if (!line.includes('\t')) return line;
  const cells = line.split('\t');
  const last = cells.pop();
  return cells.map((cell) => cell + ' '.repeat(8 - (widthOf(cell) % 8))).join('') + last;
}

function firstCells(text: string, columns: number): string {
  if (!NOT_NARROW.test(text)) return text.slice(0, Math.max(0, columns));
  let used = 0;
  for (const { 0: segment, index } of clustersOf(text)) {
    used += widthOf(segment);
    if (used > columns) return text.slice(0, index);
  }
  return text;
}
