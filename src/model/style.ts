import { LEVELS, type Level } from './level';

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

/** A CI service whose log has markup. */
export type CiName = 'github' | 'gitlab' | 'azure' | 'teamcity' | 'buildkite';

/** The logger settings that are copied unchanged into its style. */
export interface StyleSettings {
  readonly color: boolean;
  readonly unicode: boolean;
  readonly timestamps: boolean;
  readonly barWidth: number;
  /** A row that has run for more milliseconds than this shows its duration on its final line. */
  readonly durations: number;
  /** Whether success, warnings and failures are also said in words. */
  readonly words: boolean;
  /** The CI service whose markup is written. */
  readonly ci: CiName | undefined;
  /** The CI service whose commands are defused in the log. Unlike `ci`, it is set for any stream. */
  readonly service: CiName | undefined;
  /** Whether the log may reach a CI service, so that text is cut only at white space. */
  readonly inCi: boolean;
  readonly intercept: boolean;
  readonly hideCursor: boolean;
  readonly discardInput: boolean;
  readonly keepSpinning: boolean;
  readonly taskbar: boolean;
}

/**
 * All the settings that decide how a logger's rows are shown. It is plain data, so that it can be sent to a worker
 * thread.
 */
export interface Style extends StyleSettings, ThemeTraits {
  readonly margin: number;
  readonly bold: boolean;
  readonly fields: NonNullable<Theme['fields']>;
  readonly colors: Readonly<Record<Tone | 'spinner' | 'bar', ColorName>>;
  readonly bullets: Readonly<Record<Tone, string>>;
  /** Each bullet in its colour with a space after it, made once because every line needs one. */
  readonly leads: Readonly<Record<Tone, string>>;
  /** The width of each of `leads`, in cells. */
  readonly leadWidths: Readonly<Record<Tone, number>>;
}

/** Frames and the time that each is shown for, as `cli-spinners` has them. */
export interface Animation {
  /** The pictures, in order. */
  readonly frames: readonly string[];
  /** Milliseconds a frame. Default 80, which is also the least. */
  readonly interval?: number | undefined;
}

/** Milliseconds between two frames on the terminal. */
export const FRAME_MS = 80;
