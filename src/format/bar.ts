import type { RowView } from '../model/row-view';
import { paint } from './ansi';

/** The characters of each bar style. `parts` are the stages of the one cell that is partly filled. */
const CELLS = {
  line: { full: '━', parts: ['', '╸'], empty: '─' },
  blocks: { full: '█', parts: ['', '▏', '▎', '▍', '▌', '▋', '▊', '▉'], empty: '░' },
  compact: { full: '━', parts: [''], empty: '─' },
};

/** Added before rounding down. In floating point 0.29 * 100 is 28.999, which would show as 28%. */
const EPSILON = 1e-9;

/** A bar of exactly `width` cells. */
export function formatBar(fraction: number, width: number, { style, color, meter }: RowView): string {
  const look = meter?.style ?? 'line';
  if (look === 'ascii' || !style.unicode) return width < 3 ? '' : formatArrowBar(fraction, width - 2);
  const { full, parts, empty } = CELLS[look];
  const steps = Math.floor(fraction * width * parts.length + EPSILON);
  const done = full.repeat(Math.floor(steps / parts.length)) + parts[steps % parts.length];
  return paint(style, color ?? style.colors.bar, done) + paint(style, 'dim', empty.repeat(width - done.length));
}

/** `[=====>    ]`, with `width` cells between the brackets. */
export function formatArrowBar(fraction: number, width: number): string {
  const done = '='.repeat(Math.floor(fraction * width + EPSILON));
  return `[${`${done}>`.padEnd(width).slice(0, width)}]`;
}

/** Rounded down, so that 100% means done. */
export function formatPercent(fraction: number): string {
  return `${fraction < 1 ? Math.min(99, Math.floor(fraction * 100 + EPSILON)) : 100}%`;
}
