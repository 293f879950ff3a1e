import { type Row, toneOf } from '../model/row';
import type { Style } from '../model/style';
import { valueText } from '../model/value';
import { paint } from './ansi';
import { isPlain, oneLine } from './sanitize';
import { expandTabs, padTo } from './width';

/** Where goreleaser's fields stand: after this many cells and a space. */
const FIELD_COLUMN = 52;

/** A row's fields, ready to place. */
export interface FormattedFields {
  /** Those that go after the message, with the row's remark, each after a space; empty if there are none. */
  readonly inline: string;
  /** Those with several lines, which go below. */
  readonly below: readonly string[];
}

const NONE: FormattedFields = { inline: '', below: [] };

/** What stands before a key's value when it comes first, and when it follows. */
interface Opening {
  readonly first: string;
  readonly next: string;
}

const openings = new Map<string, Opening>();
const MAX_OPENINGS = 500;

/** Formats the fields of a row, after a word on how it ended where the bullet cannot tell that. */
export function formatFields(row: Row): FormattedFields {
  const { style, fields } = row;
  const remark = remarkOf(row);
  if (fields.length === 0 && remark === '') return NONE;
  const inColumn = style.fields === 'column';
  let inline = remark && (inColumn ? ' ' : ' (') + remark;
  let below = NONE.below;
  for (const field of fields) {
    let text = valueText(field[1]);
    if (typeof field[1] === 'string' && hasLayout(text)) {
      const lines = splitLines(text);
      if (lines.length > 1) {
        below = below.concat(paintedKey(row, field[0]), gutter(style, lines));
        continue;
      }
      text = lines[0] ?? '';
    }
    if (inColumn) inline += ` ${paintedKey(row, field[0])}${text}`;
    else inline += (inline === '' ? openingOf(field[0]).first : openingOf(field[0]).next) + text;
  }
  if (inColumn || inline === '') return { inline, below };
  return { inline: style.color ? ` ${paint(style, 'dim', `${inline.slice(1)})`)}` : `${inline})`, below };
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
  if (style.fields === 'column') return `${paint(style, style.colors[toneOf(row)], oneLine(key))}=`;
  return paint(style, 'dim', `${oneLine(key)}=`);
}

/** The opening of a key. They are kept, because joining strings is most of what a line costs. */
function openingOf(key: string): Opening {
  let opening = openings.get(key);
  if (!opening) {
    if (openings.size >= MAX_OPENINGS) openings.clear();
    opening = { first: ` (${oneLine(key)}=`, next: `, ${oneLine(key)}=` };
    openings.set(key, opening);
  }
  return opening;
}

function remarkOf({ outcome, reason }: Row): string {
  if (outcome !== 'skipped' && outcome !== 'cancelled' && outcome !== 'unfinished') return '';
  return reason ? `${outcome}: ${oneLine(reason)}` : outcome;
}
