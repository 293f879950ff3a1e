import { type Choices, choicesIn } from '../model/choices';
import type { RowView } from '../model/row-view';
import type { Reader, Style } from '../model/style';
import { type Bullets, type ColorName, DEFAULT_COLORS, DEFAULT_TRAITS, TONES, type Tone } from '../model/theme';
import type { Cleaner } from '../model/value';
import { paint, stripStyles } from './ansi';
import { oneLine } from './sanitize';
import { widthOf } from './width';

const SPECIAL: Bullets = { success: '✓', error: '✗', fatal: '✗', warn: '⚠', debug: '○' };
/** Without colour, only the shape can show what went wrong. */
const COLORLESS: Bullets = { error: '✗', fatal: '✗', warn: '⚠' };
/** Words for screen readers, which do not read out colours, and often skip symbols. */
const WORDS: Bullets = { success: ' success:', warn: ' warning:', error: ' error:', fatal: ' fatal:' };
const ASCII: Record<string, string> = { '•': '*', '✓': '+', '✗': 'x', '⨯': 'x', '⚠': '!', '○': 'o' };

/** Builds a style. Bullets are chosen and coloured here, once, so that a line only has to look its bullet up. */
export function createStyle(choices: Choices & Reader, clean: Cleaner): Style {
  const { theme, color, unicode, words, ci, service, inCi } = choices;
  const bullets = {} as Record<Tone, string>;
  const leads = {} as Record<Tone, string>;
  const leadWidths = {} as Record<Tone, number>;
  const style: Style = {
    ...choicesIn(choices),
    ...(theme.traits ?? DEFAULT_TRAITS),
    color,
    unicode,
    words,
    ci,
    service,
    inCi,
    margin: theme.margin ?? 0,
    bold: theme.bold ?? false,
    fields: theme.fields ?? 'parentheses',
    colors: { ...DEFAULT_COLORS, ...theme.colors },
    bullets,
    leads,
    leadWidths,
  };
  const sources = [choices.bullets, choices.specialBullets && SPECIAL, theme.bullets, !color && COLORLESS];
  for (const tone of TONES) {
    const symbols = sources.map((source) => (source ? source[tone] : undefined));
    const usable = symbols.map((symbol) => symbol && showable(oneLine(clean(symbol)), unicode));
    bullets[tone] = usable.find((symbol) => symbol !== undefined) ?? (unicode ? '•' : '*');
    leads[tone] = `${paintBullet(style, tone, bullets[tone], style.colors[tone])}${wordFor(style, tone)} `;
    leadWidths[tone] = widthOf(leads[tone]);
  }
  return style;
}

/** A bullet in its colour and weight. */
export function paintBullet(style: Style, tone: Tone, symbol: string, color: ColorName | false): string {
  const painted = paint(style, color, symbol);
  // Many terminals brighten what is bold, and bright yellow vanishes on white.
  return (style.bold && color !== 'yellow') || tone === 'fatal' ? paint(style, 'bold', painted) : painted;
}

/** The word after the bullet for screen readers, with a space before it. Empty unless `words` is on. */
export function wordFor(style: Style, tone: Tone): string {
  return (style.words && WORDS[tone]) || '';
}

/** `message` in bold, if `row` is the title of a task or step and the theme has `boldTitles`. */
export function paintTitle({ style, kind, step }: RowView, message: string): string {
  if (!style.boldTitles || (kind !== 'task' && step !== 'start')) return message;
  return message
    .split('\n')
    .map((line) => paint(style, 'bold', line))
    .join('\n');
}

/** `symbol` or its ASCII form, whichever the terminal can show; `undefined` if neither. */
export function showable(symbol: string, unicode: boolean): string | undefined {
  return unicode || /^[ -~]*$/.test(stripStyles(symbol)) ? symbol : ASCII[symbol];
}

/** The ellipsis that the terminal can show. */
export function ellipsisOf(style: Style): string {
  return style.unicode ? '…' : '...';
}
