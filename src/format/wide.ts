import fastStringWidth from 'fast-string-width';

/** Format characters take no cell, but the width library gives them one. */
const INVISIBLE = /[\u200b\u200c\u200e\u200f\u202a-\u202e\u2060-\u2069\ufeff]/g;

/** A flag, or a character with all that joins it. Not `Intl.Segmenter`, which kills a Node that has small ICU. */
const CLUSTER =
  '\\p{RI}{2}|[^](?:[\\p{M}\\p{Emoji_Modifier}\\u200c\\u1160-\\u11ff\\u{e0020}-\\u{e007f}]|\\u200d[^]?)*';

let cluster: RegExp | undefined;

/** The cells of any text without codes. Composed first, or each part of a Hangul syllable would count. */
export function cellsOf(text: string): number {
  return fastStringWidth(text.replace(INVISIBLE, '').normalize());
}

/** The characters of `text` as a person counts them, each with its place. */
export function clustersOf(text: string): Iterable<RegExpExecArray> {
  cluster ??= new RegExp(CLUSTER, 'gu');
  return text.matchAll(cluster);
}
