import { stripStyles } from '../../format/ansi';
import { formatLine, joinNames, nameOf } from '../../format/line';
import { RANK } from '../../model/level';
import type { Row } from '../../model/row';

// The runner takes a line for a command if it begins with `::` after any white space, or has `##[` anywhere.
const COMMAND = /^([\s\u200b-\u200f\u2060]*):(?=:)|##(?=\[)/gm;

/** `text` with a space in everything that the runner would take for a workflow command. */
export function defuse(text: string): string {
  if (!text.includes(':') && !text.includes('#')) return text;
  const lines = text.split('\n').map((line) => {
    const bare = stripStyles(line);
    const safe = bare.replace(COMMAND, '$& ');
    // `##[` can also hide in the address of a link.
    return safe === bare && !line.includes('##[') ? line : safe;
  });
  return lines.join('\n');
}

/**
 * A final line for GitHub Actions: an annotation if it is a warning or an error, and before it the output of its
 * command as a group. The group is written in one piece at the end, since groups cannot nest or interleave.
 */
export function formatForGitHub(row: Row, label: string): string {
  const result: Row = { ...row, output: undefined };
  const output = row.output ?? row.folded?.();
  const line = RANK[row.level] >= RANK.warn ? annotationOf(result) : defuse(formatLine(result, label));
  if (!output?.length) return line;
  return `${command('group', nameOf(row))}\n${defuse(output.join('\n'))}\n::endgroup::\n${line}`;
}

/** An annotation is also read away from the log, so it names all of its tasks and has no bullet or margin. */
function annotationOf(row: Row): string {
  let label = row.within;
  for (let task = row.parent; task; task = task.parent) label = joinNames(task, label);
  const leads = { ...row.style.leads, [row.level]: '' };
  const style = { ...row.style, leads, margin: 0, timestamps: false, fields: 'parentheses' } as const;
  const text = formatLine({ ...row, kind: 'line', depth: 0, style }, label);
  return command(row.level === 'warn' ? 'warning' : 'error', stripStyles(text).trimStart());
}

/** Cleaned text has no carriage return, the third character that the runner wants escaped. */
function command(name: string, data: string): string {
  return `::${name}::${defuse(data).replaceAll('%', '%25').replaceAll('\n', '%0A')}`;
}
