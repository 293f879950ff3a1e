import type { Choices } from './choices';
import type { ColorName, Theme, ThemeTraits, Tone } from './theme';

/** A CI service whose log has markup. */
export type CiName = 'github' | 'gitlab' | 'azure' | 'teamcity' | 'buildkite';

/** What a logger has found out about the reader of its stream. */
export interface Reader {
  readonly color: boolean;
  readonly unicode: boolean;
  /** Whether success, warnings and failures are also said in words. */
  readonly words: boolean;
  /** The CI service whose markup is written. */
  readonly ci: CiName | undefined;
  /** The CI service whose commands are defused in the log. Unlike `ci`, it is set for any stream. */
  readonly service: CiName | undefined;
  /** Whether the log may reach a CI service, so that text is cut only at white space. */
  readonly inCi: boolean;
}

/**
 * All the settings that decide how a logger's rows are shown. It is plain data, so that it can be sent to a worker
 * thread.
 */
export interface Style extends Choices, Reader, ThemeTraits {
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
