import { expect, test } from 'vitest';
import { clip, heightOf, padTo, sureHeightOf, widthOf } from '../../src/format/width';

const FAMILY = '👨‍👩‍👧';

test.each([
  ['colour codes', '\x1b[31mab\x1b[39m', 2],
  ['invisible format characters', 'a\u2066b\u200b\ufeff', 2],
  ['a Hangul syllable in parts', '한'.normalize('NFD'), 2],
])('the width of text with %s is the cells that it covers', (_name, text, width) => {
  expect(widthOf(text)).toBe(width);
});

test.each([
  ['an empty line', '', 1],
  ['wide characters that do not fit the last column', '日本語日本', 3],
  ['a tab, whose width is unknown', 'abcde\t', 1],
  ['an emoji selector, which only some terminals obey', 'abcd\u2764\ufe0f', 1],
])('the height of %s on five columns', (_name, text, rows) => {
  expect(heightOf(text, 5)).toBe(rows);
});

test('the height of a line with emoji or tabs is sure only if it fits on any terminal', () => {
  const heights = ['ab🎉', `a${FAMILY}`, 'a\tb'].map((text) => sureHeightOf(text, 8));
  expect(heights).toEqual([1, Infinity, Infinity]);
});

test.each([
  ['a flag', '🇩🇪🇫🇷🇮🇹', 4, '…', '🇩🇪…'],
  ['a joined emoji', `${FAMILY}${FAMILY}`, 3, '…', `${FAMILY}…`],
  ['a wide character, with narrow text after it', '日本\x1b[1mabc', 4, '…', '日…'],
  ['a colour', '\x1b[31mabcdef\x1b[39m', 3, '…', '\x1b[31mab\x1b[0m…'],
  ['the ellipsis itself', 'abcdef', 2, '...', '..'],
  ['a negative width', 'abcdef', -1, '...', ''],
])('clipping at %s leaves a valid line that fits', (_name, text, columns, ellipsis, clipped) => {
  expect(clip(text, columns, ellipsis)).toBe(clipped);
});

test('padding reaches any width, and never cuts', () => {
  expect([padTo('ab', 200).length, padTo('ab', 1)]).toEqual([200, 'ab']);
});
