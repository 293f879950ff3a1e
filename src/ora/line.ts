import type { Texts } from './types';

/** The three texts of a line, once the functions among them have been called. */
export interface Parts {
  readonly prefix: string;
  /** `undefined` if the caller has set something other than text. */
  readonly text: string | undefined;
  readonly suffix: string;
}

/** Calls the functions among the texts. What is no text counts as none. */
export function partsOf({ prefixText, text, suffixText }: Texts): Parts {
  const read = (affix: unknown): string => {
    const value = typeof affix === 'function' ? affix() : affix;
    return typeof value === 'string' ? value : '';
  };
  return { prefix: read(prefixText), text: typeof text === 'string' ? text : undefined, suffix: read(suffixText) };
}

/** A line with the spaces that ora puts between its parts. */
export function lineOf(indent: number, symbol: string, { prefix, text, suffix }: Parts): string {
  const gap = symbol === '' || text === undefined ? '' : ' ';
  const body = symbol + gap + (text ?? '');
  const before = prefix && body ? `${prefix} ` : prefix;
  const after = suffix && !(gap && text === '') ? ` ${suffix}` : suffix;
  return ' '.repeat(indent) + before + body + after;
}
