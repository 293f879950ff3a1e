import type { Texts } from './types';

/** A line's prefix, text and suffix, after any functions among them have been called. */
export interface Parts {
  readonly prefix: string;
  /** `undefined` if the caller has set something other than text. */
  readonly text: string | undefined;
  readonly suffix: string;
}

/** Calls `prefixText` and `suffixText` if they are functions. A value that is not a string counts as missing. */
export function partsOf({ prefixText, text, suffixText }: Texts): Parts {
  const read = (affix: unknown): string => {
    const value = typeof affix === 'function' ? affix() : affix;
    return typeof value === 'string' ? value : '';
  };
  return { prefix: read(prefixText), text: typeof text === 'string' ? text : undefined, suffix: read(suffixText) };
}

/** Joins the parts of a line, with spaces exactly where ora puts them. */
export function lineOf(indent: number, symbol: string, { prefix, text, suffix }: Parts): string {
  const gap = symbol === '' || text === undefined ? '' : ' ';
  const body = symbol + gap + (text ?? '');
  const before = prefix && body ? `${prefix} ` : prefix;
  const after = suffix && !(gap && text === '') ? ` ${suffix}` : suffix;
  return ' '.repeat(indent) + before + body + after;
}
