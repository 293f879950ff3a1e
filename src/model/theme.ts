import { LEVELS, type Level } from './level';
import { invalid, notNegative, oneOf } from './validate';

const HUES = ['black', 'red', 'green', 'yellow', 'blue', 'magenta', 'cyan', 'white'] as const;

/** A colour of the terminal's palette. */
export type ColorName = (typeof HUES)[number] | `${(typeof HUES)[number]}Bright` | 'gray' | 'dim';

/** Every colour's name. */
export const COLOR_NAMES: readonly ColorName[] = [
  ...HUES,
  ...HUES.map((hue) => `${hue}Bright` as const),
  'gray',
  'dim',
];

/** What a bullet can stand for: a level, or success. */
export type Tone = Level | 'success';

/** Every tone. */
export const TONES: readonly Tone[] = [...LEVELS, 'success'];

/** A custom symbol for some or all tones. */
export type Bullets = Partial<Record<Tone, string | undefined>>;

/** A look. What it leaves out comes from the default theme. */
export interface Theme {
  /** Spaces before every line. */
  margin?: number | undefined;
  /** Whether bullets are bold. */
  bold?: boolean | undefined;
  /** The colours of the bullets, of spinners and of bars. */
  colors?: Partial<Record<Tone | 'spinner' | 'bar', ColorName | undefined>> | undefined;
  /** The theme's own bullets. */
  bullets?: Bullets | undefined;
  /** `(a=1, b=2)` after the message, or `a=1 b=2` in a column of its own. */
  fields?: 'parentheses' | 'column' | undefined;
}

/** The parts of a look that only the built-in themes set. The public `Theme` does not offer them. */
export interface ThemeTraits {
  /** Whether the titles of tasks, steps and the summary are bold. */
  readonly boldTitles: boolean;
  /** Whether the keys of fields in a column are as bold as the bullets. */
  readonly boldKeys: boolean;
  /** Whether the fields after a multi-line field go below it, in order, instead of on the message's line. */
  readonly keepsFieldOrder: boolean;
  /** Whether a task or step that succeeds prints no closing line, except an indented `took: 12s` if it was slow. */
  readonly tookLines: boolean;
  /** How many levels the lines of `log.writer()` are indented. */
  readonly writerIndent: number;
}

/** The colours of the default theme. */
export const DEFAULT_COLORS: Readonly<Record<Tone | 'spinner' | 'bar', ColorName>> = {
  debug: 'dim',
  info: 'cyan',
  warn: 'yellow',
  error: 'red',
  fatal: 'redBright',
  success: 'green',
  spinner: 'cyan',
  bar: 'cyan',
};

/** The traits of every theme that names none. */
export const DEFAULT_TRAITS: ThemeTraits = {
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
