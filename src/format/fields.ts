import type { Field } from '../model/fields';
import { type Row, toneOf } from '../model/row';
import type { Style } from '../model/style';
import { valueText } from '../model/value';
import { paint } from './ansi';
import { oneLine } from './sanitize';
import { expandTabs, padTo } from './width';

/** Where goreleaser's fields stand: after this many cells and a space. */
const FIELD_COLUMN = 52;

/** A row's fields, ready to place. */
export interface FormattedFields {
  /** Those that go after the message, with the row's remark; empty if there are none. */
  readonly inline: string;
  /** Those with several lines, which go below. */
  readonly below: readonly string[];
}

const NONE: FormattedFields = { inline: '', below: [] };

/** Formats the fields of a row, after a word on how it ended where the bullet cannot tell that. */
export function formatFields(row: Row): FormattedFields {
  const { style, fields } = row;
  let inline = remarkOf(row);
  if (fields.length === 0 && inline === '') return NONE;
  const inColumn = style.fields === 'column';
  let below: readonly string[] = NONE.below;
  for (const field of fields) {
    const key = inColumn ? paint(style, style.colors[toneOf(row)], keyOf(field)) : keyOf(field);
    let text = valueText(field[1]);
    if (hasLayout(text)) {
      const lines = splitLines(text);
      if (lines.length > 1) {
        below = below.concat(inColumn ? `${key}=` : paint(style, 'dim', `${key}=`), gutter(style, lines));
        continue;
      }
      text = lines[0] ?? '';
    }
    inline += `${inline === '' ? '' : inColumn ? ' ' : ', '}${key}=${text}`;
  }
  return { inline: inColumn || inline === '' ? inline : paint(style, 'dim', `(${inline})`), below };
}

/** `line` with the inline fields after it, where the theme wants them. */
export function withFields(line: string, inline: string, style: Style): string {
  if (inline === '') return line;
  return `${style.fields === 'column' ? padTo(line, FIELD_COLUMN) : line} ${inline}`;
}

/** Lines behind a gutter. */
export function gutter(style: Style, lines: readonly string[]): string[] {
  const bar = paint(style, 'dim', style.unicode ? '│' : '|');
  return lines.map((line) => (line === '' ? bar : `${bar} ${expandTabs(line)}`));
}

/** Whether text has line breaks or tabs, and so needs `splitLines`. */
export function hasLayout(text: string): boolean {
  return text.includes('\n') || text.includes('\t');
}

/** The lines of cleaned text, with tabs expanded. A newline at the very end begins no further line. */
export function splitLines(text: string, limit?: number): string[] {
  const lines = text.split('\n', limit);
  if (lines.length > 1 && lines.at(-1) === '') lines.pop();
  return lines.map(expandTabs);
}

function keyOf(field: Field): string {
  return hasLayout(field[0]) ? oneLine(field[0]) : field[0];
}

function remarkOf({ outcome, reason }: Row): string {
  if (outcome !== 'skipped' && outcome !== 'cancelled' && outcome !== 'unfinished') return '';
  return reason ? `${outcome}: ${oneLine(reason)}` : outcome;
}
