import { type Level, parseLevel } from './level';
import { type Bullets, type CheckedTheme, checkBullets, checkTheme, type Theme, type ThemeName } from './theme';
import { invalid, notNegative } from './validate';

/** The options of a logger that do not depend on its stream. */
export interface ChoiceOptions {
  /** The lowest level that is shown. Default `'info'`. */
  level?: Level | undefined;
  /** `✓`, `✗`, `⚠` and `○` in place of `•`. */
  specialBullets?: boolean | undefined;
  /** Symbols of your own, by level or `'success'`. */
  bullets?: Bullets | undefined;
  /** A theme's name, or what differs from the default theme. */
  theme?: ThemeName | Theme | undefined;
  /** Cells in a bar, clamped to between 5 and 100. Default 20. */
  progressBarWidth?: number | undefined;
  /** Strips colours and links from the caller's text too. */
  sanitizeInput?: boolean | undefined;
  /** Local `HH:MM:SS` before each line. */
  timestamps?: boolean | undefined;
  /** A row that ran longer than this many milliseconds shows its `duration` on its final line. Default 10,000. */
  durations?: number | boolean | undefined;
  /** Moves running rows out of the way of other writes to the terminal, and of children that inherit it. Default `true`. */
  intercept?: boolean | undefined;
  /** Hides the cursor while rows animate. This adds signal listeners, so Ctrl-C is delayed until synchronous work ends. */
  hideCursor?: boolean | undefined;
  /** Throws away what is typed while rows animate, so that Enter leaves no stale row. */
  discardInput?: boolean | undefined;
  /** Spinners, bars and tasks inside more tasks than this show only their warnings and failures. */
  maxDepth?: number | undefined;
  /** Keeps rows moving while the main thread is blocked, at the cost of a second thread. */
  keepSpinning?: boolean | undefined;
  /** Shows overall progress on the terminal's tab. This adds signal listeners, as `hideCursor` does. */
  taskbar?: boolean | undefined;
}

/** The default of an option, and the function that turns a caller's value into the setting, or throws. */
interface Choice<Given, Value> {
  readonly byDefault: Value;
  readonly check: (given: Given) => Value;
}

/** Each option's default and check. The list of known names, `configure` and `Style` all follow from this table. */
const CHOICES = {
  level: choice<Level>('info', parseLevel),
  specialBullets: flag(false),
  bullets: choice<Bullets>({}, checkBullets),
  theme: choice<CheckedTheme, ThemeName | Theme>({}, checkTheme),
  progressBarWidth: choice<number>(20, clampBarWidth),
  sanitizeInput: flag(false),
  timestamps: flag(false),
  durations: choice<number, number | boolean>(10_000, checkDurations),
  intercept: flag(true),
  hideCursor: flag(false),
  discardInput: flag(false),
  maxDepth: choice<number>(Infinity, (depth: number) => notNegative('maxDepth', depth) as number),
  keepSpinning: flag(false),
  taskbar: flag(false),
} satisfies { [Name in keyof ChoiceOptions]-?: Choice<NonNullable<ChoiceOptions[Name]>, unknown> };

/** Those options once they are checked, with their defaults filled in. */
export type Choices = { readonly [Name in keyof typeof CHOICES]: (typeof CHOICES)[Name]['byDefault'] };

/** The names of those options. */
export const CHOICE_NAMES = Object.keys(CHOICES) as (keyof Choices)[];

/** Checks the options that are given, and returns them as settings. Throws for a wrong value. */
export function checkChoices(options: ChoiceOptions): Partial<Choices> {
  const given = CHOICE_NAMES.filter((name) => options[name] !== undefined && options[name] !== null);
  return Object.fromEntries(given.map((name) => [name, CHOICES[name].check(options[name] as never)]));
}

/** The choices among `settings`, with the default for each one that it lacks. */
export function choicesIn(settings: Partial<Choices>): Choices {
  return Object.fromEntries(
    CHOICE_NAMES.map((name) => [name, settings[name] ?? CHOICES[name].byDefault]),
  ) as Choices;
}

/** A bar's width, clamped to between 5 and 100. */
export function clampBarWidth(width: number): number {
  if (typeof width !== 'number' || Number.isNaN(width)) throw invalid('bar width', width, 'a number from 5 to 100');
  return Math.min(100, Math.max(5, Math.round(width)));
}

function choice<Value, Given = Value>(byDefault: Value, check: (given: Given) => Value): Choice<Given, Value> {
  return { byDefault, check };
}

/** An option that is on or off. It takes any value, because released programs pass `0` and `1`. */
function flag(byDefault: boolean): Choice<boolean, boolean> {
  return { byDefault, check: Boolean };
}

function checkDurations(durations: number | boolean): number {
  // With `true` even a row that took 0 ms shows its duration.
  if (typeof durations === 'boolean') return durations ? -1 : Infinity;
  return notNegative('durations', durations) as number;
}
