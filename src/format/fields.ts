import type { Field } from '../model/fields';
import { type RowView, toneOf } from '../model/row-view';
import type { Style } from '../model/style';
import type { Tone } from '../model/theme';
import { type FieldValue, jsonText, valueText } from '../model/value';
import { entryOf } from '../runtime/shared';
import { paint, stripStyles } from './ansi';
import { oneLine } from './sanitize';
import { paintBullet } from './theme';
import { expandTabs, spaces, widthOf } from './width';

/** With `fields: 'column'`, the fields start after this many cells and a space. */
const FIELD_COLUMN = 52;

/** A row's fields as text. */
interface FormattedFields {
  /** The text that follows the message, with a leading space; empty if there is none. */
  readonly inline: string;
  /** The lines below the message, for multi-line values. */
  readonly below: readonly string[];
}

const NONE: FormattedFields = { inline: '', below: [] };

/** Formatted keys by style, tone and name. Without this cache, the benchmark's full line is a fifth slower. */
const keyCaches = new WeakMap<Style, Map<Tone, Map<string, string>>>();
const MAX_CACHED_KEYS = 500;

/** Formats a row's fields. An outcome that no bullet can show, such as `skipped`, comes first as a remark. */
export function formatFields(row: RowView, fields: readonly Field[] = row.fields): FormattedFields {
  const { style } = row;
  const remark = remarkOf(row);
  if (fields.length === 0 && remark === '') return NONE;
  const tone = toneOf(row);
  const keys = cachedKeys(style, tone);
  const inColumn = style.fields === 'column';
  const separator = inColumn ? ' ' : ', ';
  const below: string[] = [];
  let inline = remark;
  /** Where the reasons of a failure start and end in `inline`. */
  let reasons: [start: number, end: number][] | undefined;
  let afterMultiLine = false;
  for (const [name, value] of fields) {
    let key = keys.get(name);
    if (key === undefined) {
      key = formatKey(style, tone, name);
      keys.set(name, key);
    }
    let text = fieldText(value);
    if (typeof value === 'string' && hasLayout(text)) {
      const lines = splitLines(text);
      if (lines.length > 1) {
        below.push(inColumn ? key : paint(style, 'dim', key));
        for (const line of gutter(style, lines)) below.push(line);
        afterMultiLine = true;
        continue;
      }
      text = lines[0] ?? '';
    }
    // To keep the fields in order, those after a multi-line value have to go below it too.
    if (below.length > 0 && style.keepsFieldOrder)
      below.push((afterMultiLine ? '' : below.pop() + separator) + key + text);
    else {
      inline += (inline && separator) + key + text;
      if (isReason(row, name)) reasons = [...(reasons ?? []), [inline.length - text.length, inline.length]];
    }
    afterMultiLine = false;
  }
  if (inline === '') return { inline, below };
  return { inline: ` ${inColumn ? inline : inParentheses(style, inline, reasons)}`, below };
}

/** A field's value as it is shown. An empty string, and one line with white space at an end, are put in quotes. */
export function fieldText(value: FieldValue): string {
  if (typeof value !== 'string') return valueText(value);
  const bare = stripStyles(value);
  const looksClean = bare !== '' && bare.trim().length === bare.length;
  return looksClean || isMultiLine(bare) ? value : jsonText(value);
}

/** Whether a value goes below its row. A newline at the end starts no further line. */
export function isMultiLine(value: FieldValue): boolean {
  return typeof value === 'string' && stripStyles(value).slice(0, -1).includes('\n');
}

/** Whether the field `name` says why something failed. `track` gives a failed response's `status` in place of an error. */
export function isReason(row: RowView, name: string): boolean {
  if (row.errorKeys?.includes(name)) return true;
  // An error that is only text, as all errors in recorded events are, is known by its usual names.
  return name === 'error' || name === 'err' || (name === 'status' && row.outcome === 'error');
}

/** The fields in parentheses. All is dim but the `reasons`, which are what the reader of a failure looks for. */
function inParentheses(style: Style, fields: string, reasons?: readonly (readonly [number, number])[]): string {
  if (!reasons) return paint(style, 'dim', `(${fields})`);
  let painted = '';
  let from = 0;
  for (const [start, end] of reasons) {
    painted += paint(style, 'dim', (from === 0 ? '(' : '') + fields.slice(from, start)) + fields.slice(start, end);
    from = end;
  }
  return painted + paint(style, 'dim', `${fields.slice(from)})`);
}

/** `name=`. In a column of fields, the name has the colour of the row's bullet. */
function formatKey(style: Style, tone: Tone, name: string): string {
  const text = oneLine(name);
  if (style.fields !== 'column') return `${text}=`;
  const color = style.colors[tone];
  return `${style.boldKeys ? paintBullet(style, tone, text, color) : paint(style, color, text)}=`;
}

/** The cache of `formatKey` for one style and tone. It is emptied when it is full, because names can come from data. */
function cachedKeys(style: Style, tone: Tone): Map<string, string> {
  const byTone = entryOf(keyCaches, style, () => new Map());
  const keys = entryOf(byTone, tone, () => new Map());
  if (keys.size > MAX_CACHED_KEYS) keys.clear();
  return keys;
}

/** Joins `lead`, `text` and the inline fields, padded to the theme's field column. `lead` is `leadWidth` cells wide. */
export function withFields(lead: string, leadWidth: number, text: string, inline: string, style: Style): string {
  if (inline === '' || style.fields !== 'column') return lead + text + inline;
  return lead + text + spaces(FIELD_COLUMN - leadWidth - widthOf(text)) + inline;
}

/** Puts a dim vertical bar before each line. */
export function gutter(style: Style, lines: readonly string[]): string[] {
  const bar = paint(style, 'dim', style.unicode ? '│' : '|');
  return lines.map((line) => (line === '' ? bar : `${bar} ${expandTabs(line)}`));
}

/** Whether text has line breaks or tabs, and so needs `splitLines`. */
export function hasLayout(text: string): boolean {
  return text.includes('\n') || text.includes('\t');
}

/** Splits cleaned text into lines and expands its tabs. A trailing newline adds no empty line. */
export function splitLines(text: string, limit?: number): string[] {
  const lines = text.split('\n', limit);
  if (lines.length > 1 && lines.at(-1) === '') lines.pop();
  return lines.map(expandTabs);
}

function remarkOf({ outcome, reason, waiting }: RowView): string {
  if (outcome !== 'skipped' && outcome !== 'cancelled' && outcome !== 'unfinished') return '';
  if (waiting) return 'not run';
  return reason ? `${outcome}: ${oneLine(reason)}` : outcome;
}
