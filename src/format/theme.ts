import type { RowView } from '../model/row-view';
import {
  type Bullets,
  COLOR_NAMES,
  type ColorName,
  type Style,
  type StyleSettings,
  type Theme,
  type ThemeTraits,
  TONES,
  type Tone,
} from '../model/style';
import { invalid, notNegative, oneOf } from '../model/validate';
import type { Cleaner } from '../model/value';
import { paint, stripStyles } from './ansi';
import { oneLine } from './sanitize';
import { widthOf } from './width';

const DEFAULT_COLORS: Style['colors'] = {
  debug: 'dim',
  info: 'cyan',
  warn: 'yellow',
  error: 'red',
  fatal: 'redBright',
  success: 'green',
  spinner: 'cyan',
  bar: 'cyan',
};

const DEFAULT_TRAITS: ThemeTraits = {
  boldTitles: false,
  boldKeys: false,
  keepsFieldOrder: false,
  tookLines: false,
  writerIndent: 0,
};

/** A theme that ships with the package. */
export type ThemeName = 'default' | 'goreleaser' | 'ocean' | 'sunset';

/** A validated theme. Only the built-in ones have `traits`. */
export type CheckedTheme = Theme & { readonly traits?: ThemeTraits };

const THEMES: Record<ThemeName, CheckedTheme> = {
  default: {},
  goreleaser: {
    traits: { boldTitles: true, boldKeys: true, keepsFieldOrder: true, tookLines: true, writerIndent: 1 },
    margin: 2,
    bold: true,
    fields: 'column',
    bullets: { warn: '•', error: '⨯', fatal: '⨯' },
    colors: {
      // goreleaser's own bright white and bright yellow cannot be seen on a white terminal.
      debug: 'gray',
      info: 'blueBright',
      warn: 'yellow',
      error: 'redBright',
      success: 'green',
      spinner: 'blueBright',
      bar: 'blueBright',
    },
  },
  ocean: { colors: { info: 'blueBright', success: 'cyan', spinner: 'blueBright', bar: 'blueBright' } },
  sunset: {
    colors: { info: 'magenta', warn: 'yellow', success: 'green', spinner: 'magentaBright', bar: 'magenta' },
  },
};

const SPECIAL: Bullets = { success: '✓', error: '✗', fatal: '✗', warn: '⚠', debug: '○' };
/** Without colour, only the shape can show what went wrong. */
const COLORLESS: Bullets = { error: '✗', fatal: '✗', warn: '⚠' };
/** Words for screen readers, which do not read out colours, and often skip symbols. */
const WORDS: Bullets = { success: ' success:', warn: ' warning:', error: ' error:', fatal: ' fatal:' };
const ASCII: Record<string, string> = { '•': '*', '✓': '+', '✗': 'x', '⨯': 'x', '⚠': '!', '○': 'o' };

/** What a style is made from. */
export interface StyleChoices extends StyleSettings {
  readonly theme: CheckedTheme;
  readonly specialBullets: boolean;
  readonly bullets: Bullets;
}

/** The theme of that name, or the caller's own once it is checked. */
export function checkTheme(theme: ThemeName | Theme): CheckedTheme {
  if (typeof theme !== 'object' || theme === null) {
    return THEMES[oneOf('theme', theme, Object.keys(THEMES) as ThemeName[])];
  }
  for (const key of Object.keys(theme)) oneOf('theme key', key, ['margin', 'bold', 'colors', 'bullets', 'fields']);
  const colors = Object.entries(theme.colors ?? {}).filter(([, color]) => color !== undefined);
  for (const [key, color] of colors) {
    oneOf('theme colour key', key, Object.keys(DEFAULT_COLORS));
    checkColor(color);
  }
  return {
    margin: Math.min(40, Math.floor(notNegative('margin', theme.margin) ?? 0)),
    bold: theme.bold,
    colors: Object.fromEntries(colors),
    bullets: checkBullets(theme.bullets ?? {}),
    fields: theme.fields && oneOf('theme fields', theme.fields, ['parentheses', 'column'] as const),
  };
}

/** A copy of `bullets`; throws for an unknown level or a symbol that is not text. */
export function checkBullets(bullets: Bullets): Bullets {
  const entries = Object.entries(bullets).filter(([, symbol]) => symbol !== undefined);
  for (const [tone, symbol] of entries) {
    oneOf('bullet level', tone, TONES);
    if (typeof symbol !== 'string') throw invalid('bullet', symbol, 'a string');
  }
  return Object.fromEntries(entries);
}

/** `color` if it names one; throws otherwise. */
export function checkColor(color: unknown): ColorName {
  return oneOf('colour', color, COLOR_NAMES);
}

/** A bar's width, clamped to between 5 and 100. */
export function clampBarWidth(width: number): number {
  if (typeof width !== 'number' || Number.isNaN(width)) throw invalid('bar width', width, 'a number from 5 to 100');
  return Math.min(100, Math.max(5, Math.round(width)));
}

/** Builds a style. Bullets are chosen and coloured here, once, so that a line only has to look its bullet up. */
export function createStyle(choices: StyleChoices, clean: Cleaner): Style {
  const { theme, color, unicode } = choices;
  const bullets = {} as Record<Tone, string>;
  const leads = {} as Record<Tone, string>;
  const leadWidths = {} as Record<Tone, number>;
  const style: Style = {
    ...(theme.traits ?? DEFAULT_TRAITS),
    color,
    unicode,
    timestamps: choices.timestamps,
    barWidth: choices.barWidth,
    durations: choices.durations,
    words: choices.words,
    ci: choices.ci,
    service: choices.service,
    inCi: choices.inCi,
    intercept: choices.intercept,
    hideCursor: choices.hideCursor,
    discardInput: choices.discardInput,
    keepSpinning: choices.keepSpinning,
    taskbar: choices.taskbar,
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
