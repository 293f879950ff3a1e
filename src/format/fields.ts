import type { Field } from '../model/fields';
import { type Row, toneOf } from '../model/row';
import type { Style } from '../model/style';
import { valueText } from '../model/value';
import { paint } from './ansi';
import { isPlain, oneLine } from './sanitize';
import { paintBullet } from './theme';
import { expandTabs, padTo } from './width';

/** Where goreleaser's fields stand: after this many cells and a space. */
const FIELD_COLUMN = 52;

/** A row's fields, ready to place. */
export interface FormattedFields {
  /** Those that go after the message, with the row's remark, each after a space; empty if there are none. */
  readonly inline: string;
  /** Those that go on lines of their own below it. */
  readonly below: readonly string[];
}

const NONE: FormattedFields = { inline: '', below: [] };

/** Formats the fields of a row, after a word on how it ended where the bullet cannot tell that. */
export function formatFields(row: Row, fields: readonly Field[] = row.fields): FormattedFields {
  const { style } = row;
  const remark = remarkOf(row);
  if (fields.length === 0 && remark === '') return NONE;
  const inColumn = style.fields === 'column';
  let inline = remark && (inColumn ? ' ' : ' (') + remark;
  let below: string[] | undefined;
  let lastWasLong = false;
  for (const [key, value] of fields) {
    let text = valueText(value);
    if (typeof value === 'string' && hasLayout(text)) {
      const lines = splitLines(text);
      if (lines.length > 1) {
        below ??= [];
        below.push(paintedKey(row, key));
        for (const line of gutter(style, lines)) below.push(line);
        lastWasLong = true;
        continue;
      }
      text = lines[0] ?? '';
    }
    if (!inColumn) inline += `${inline === '' ? ' (' : ', '}${oneLine(key)}=${text}`;
    else if (!below || !style.goreleaser) inline += ` ${paintedKey(row, key)}${text}`;
    // goreleaser keeps the order: what follows a long value stands below it.
    else below.push(`${lastWasLong ? '' : `${below.pop()} `}${paintedKey(row, key)}${text}`);
    lastWasLong = false;
  }
  if (!inColumn && inline !== '')
    inline = style.color ? ` ${paint(style, 'dim', `${inline.slice(1)})`)}` : `${inline})`;
  return { inline, below: below ?? NONE.below };
}

/** `line` with the inline fields after it, where the theme wants them. */
export function withFields(line: string, inline: string, style: Style): string {
  return (inline !== '' && style.fields === 'column' ? padTo(line, FIELD_COLUMN) : line) + inline;
}

/** Lines behind a gutter. */
export function gutter(style: Style, lines: readonly string[]): string[] {
  const bar = paint(style, 'dim', style.unicode ? '│' : '|');
  return lines.map((line) => (line === '' ? bar : `${bar} ${expandTabs(line)}`));
}

/** Whether text has line breaks or tabs, and so needs `splitLines`. */
export function hasLayout(text: string): boolean {
  return !isPlain(text) && /[\n\t]/.test(text);
}

/** The lines of cleaned text, with tabs expanded. A newline at the very end begins no further line. */
export function splitLines(text: string, limit?: number): string[] {
  const lines = text.split('\n', limit);
  if (lines.length > 1 && lines.at(-1) === '') lines.pop();
  return lines.map(expandTabs);
}

function paintedKey(row: Row, key: string): string {
  const { style } = row;
  if (style.fields !== 'column') return paint(style, 'dim', `${oneLine(key)}=`);
  const tone = toneOf(row);
  const color = style.colors[tone];
  return `${style.goreleaser ? paintBullet(style, tone, oneLine(key), color) : paint(style, color, oneLine(key))}=`;
}

function remarkOf({ outcome, reason, waiting }: Row): string {
  if (outcome !== 'skipped' && outcome !== 'cancelled' && outcome !== 'unfinished') return '';
  if (waiting) return 'not run';
  return reason ? `${outcome}: ${oneLine(reason)}` : outcome;
}
