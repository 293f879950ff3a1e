import { COLOR_NAMES } from '../model/theme';
import type { Color } from './types';

/** The names that chalk has and picocolors lacks. */
const ALIASES: Record<string, string> = { grey: 'gray', bgGray: 'bgBlackBright', bgGrey: 'bgBlackBright' };
const BACKGROUND = /^bg(Black|Red|Green|Yellow|Blue|Magenta|Cyan|White)(Bright)?$/;
const MODIFIERS = ['reset', 'bold', 'italic', 'underline', 'inverse', 'hidden', 'strikethrough'];

/**
 * The name under which `paint` knows a colour; throws as ora does for an unknown one. ora's types list nine colours,
 * but before 9.4 it passed any name on to chalk, and programs rely on that.
 */
export function paintNameOf(color: Color | false | undefined): Color | false {
  if (color === undefined || color === false) return false;
  const name = ALIASES[color] ?? color;
  if ([...COLOR_NAMES, ...MODIFIERS].includes(name) || BACKGROUND.test(name)) return name as Color;
  throw new Error('The `color` option must be a valid color or `false` to disable');
}
