import type { BarStyle } from '../model/meter';
import type { Style } from '../model/style';
import { paint } from './ansi';

const EIGHTHS = ['', '▏', '▎', '▍', '▌', '▋', '▊', '▉'];

/** Without it, 0.29 × 100 is 28.999… and would round down to 28. */
const EPSILON = 1e-9;

/** A bar of exactly `width` cells. */
export function formatBar(fraction: number, width: number, look: BarStyle | undefined, style: Style): string {
  if (look === 'ascii' || !style.unicode) return width < 3 ? '' : formatArrowBar(fraction, width - 2);
  const eighths = Math.floor(fraction * width * 8 + EPSILON);
  const whole = Math.floor(eighths / 8);
  const compact = look === 'compact';
  const done = compact ? '━'.repeat(whole) : '█'.repeat(whole) + EIGHTHS[eighths % 8];
  const rest = (compact ? '─' : '░').repeat(width - done.length);
  return paint(style, style.colors.bar, done) + paint(style, 'dim', rest);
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
