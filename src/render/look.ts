import { createStyle } from '../format/theme';
import { type Level, RANK } from '../model/level';
import type { Style } from '../model/style';
import type { Cleaner } from '../model/value';
import type { OutputStream } from '../terminal/streams/stream';

/** How one logger's rows are shown at one destination. Loggers that share a destination each bring their own. */
export interface Look {
  /** The position of `style.level` among the levels. */
  readonly rank: number;
  readonly style: Style;
  readonly clean: Cleaner;
  /** The stream whose size limits the summary. */
  readonly stream: OutputStream;
  /** Whether it is the look of a tee. */
  readonly isTee?: boolean;
}

/** The look of a tee at `level`. It keeps the logger's theme and secrets, and sets aside what only suits a screen. */
export function lookOfTee({ style, clean }: Look, level: Level): Look {
  const plain = { color: false, timestamps: false, ci: undefined, service: undefined };
  const own = createStyle(
    { ...style, ...plain, level, maxDepth: Infinity, specialBullets: true, bullets: {} },
    clean,
  );
  return { rank: RANK[level], style: own, clean, stream: { write(): void {} }, isTee: true };
}
