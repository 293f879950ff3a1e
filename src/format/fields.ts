import type { Field } from '../model/fields';
import { type Row, toneOf } from '../model/row';
import type { Style } from '../model/style';
import { valueText } from '../model/value';
import { paint } from './ansi';
import { Keys } from './keys';
import { oneLine } from './sanitize';
import { expandTabs, spaces, widthOf } from './width';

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
  const keys = Keys.of(style, toneOf(row));
  let inline = remark && keys.open + keys.inside(remark);
  let below: string[] | undefined;
  let lastWasLong = false;
  for (const field of fields) {
    const key = keys.get(field[0]);
    const value = field[1];
    let text = valueText(value);
    if (typeof value === 'string' && hasLayout(text)) {
      const lines = splitLines(text);
      if (lines.length > 1) {
        below ??= [];
        below.push(key.alone);
        for (const line of gutter(style, lines)) below.push(line);
        lastWasLong = true;
        continue;
      }
      text = lines[0] ?? '';
    }
    // goreleaser keeps the order: what follows a long value stands below it.
    if (below && style.goreleaser) below.push((lastWasLong ? key.alone : below.pop() + key.next) + text);
    else inline += (inline === '' ? key.first : key.next) + (typeof value === 'string' ? keys.inside(text) : text);
    lastWasLong = false;
  }
  if (inline !== '') inline += keys.close;
  return { inline, below: below ?? NONE.below };
}

/** `lead` and `text` with the inline fields after them, where the theme wants those. `lead` is `leadWidth` cells wide. */
export function withFields(lead: string, leadWidth: number, text: string, inline: string, style: Style): string {
  if (inline === '' || style.fields !== 'column') return lead + text + inline;
  return lead + text + spaces(FIELD_COLUMN - leadWidth - widthOf(text)) + inline;
}

/** Lines behind a gutter. */
export function gutter(style: Style, lines: readonly string[]): string[] {
  const bar = paint(style, 'dim', style.unicode ? '│' : '|');
  return lines.map((line) => (line === '' ? bar : `${bar} ${expandTabs(line)}`));
}

/** Whether text has line breaks or tabs, and so needs `splitLines`. */
export function hasLayout(text: string): boolean {
  if (text.length > 16) return text.includes('\n') || text.includes('\t');
  // For a short text a loop beats two calls. Cleaned text has no other character as low as these.
  for (let index = 0; index < text.length; index++) if (text.charCodeAt(index) <= 0x0a) return true;
  return false;
}

/** The lines of cleaned text, with tabs expanded. A newline at the very end begins no further line. */
export function splitLines(text: string, limit?: number): string[] {
  const lines = text.split('\n', limit);
  if (lines.length > 1 && lines.at(-1) === '') lines.pop();
  return lines.map(expandTabs);
}

function remarkOf({ outcome, reason, waiting }: Row): string {
  if (outcome !== 'skipped' && outcome !== 'cancelled' && outcome !== 'unfinished') return '';
  if (waiting) return 'not run';
  return reason ? `${outcome}: ${oneLine(reason)}` : outcome;
}
