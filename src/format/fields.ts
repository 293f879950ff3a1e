import type { Field } from '../model/fields';
import { toneOf } from '../model/row';
import type { RowView } from '../model/row-view';
import type { Style } from '../model/style';
import type { Tone } from '../model/theme';
import { valueText } from '../model/value';
import { entryOf } from '../runtime/shared';
import { paint } from './ansi';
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
  let afterMultiLine = false;
  for (const [name, value] of fields) {
    let key = keys.get(name);
    if (key === undefined) {
      key = formatKey(style, tone, name);
      keys.set(name, key);
    }
    let text = valueText(value);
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
    else inline += (inline && separator) + key + text;
    afterMultiLine = false;
  }
  if (inline === '') return { inline, below };
  return { inline: ` ${inColumn ? inline : paint(style, 'dim', `(${inline})`)}`, below };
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
