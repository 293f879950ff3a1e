import fastStringWidth from 'fast-string-width';

/** Format characters take no cell, but the width library gives them one. */
const INVISIBLE = /[\u200b\u200c\u200e\u200f\u202a-\u202e\u2060-\u2069\ufeff]/g;

/**
 * Matches one grapheme cluster: a flag, or a character with its combining marks and joined emoji. `Intl.Segmenter` is
 * not used, because it crashes a Node that was built with small ICU.
 */
const CLUSTER =
  '\\p{RI}{2}|[^](?:[\\p{M}\\p{Emoji_Modifier}\\u200c\\u1160-\\u11ff\\u{e0020}-\\u{e007f}]|\\u200d[^]?)*';

let cluster: RegExp | undefined;

/**
 * The width of text that has no escape codes. It is normalized first, or each part of a Hangul syllable would count.
 */
export function cellsOf(text: string): number {
  return fastStringWidth(text.replace(INVISIBLE, '').normalize());
}

/** The grapheme clusters of `text`, each with its index. */
export function clustersOf(text: string): Iterable<RegExpExecArray> {
  cluster ??= new RegExp(CLUSTER, 'gu');
  return text.matchAll(cluster);
}
