import { stripStyles } from '../../format/ansi';
import { formatLine, nameOf, pathOf } from '../../format/line';
import { RANK } from '../../model/level';
import type { Row } from '../../model/row';
import type { CiName } from '../../model/style';
import { valueText } from '../../model/value';
import { defuse, SERVICES } from './services';

/** GitHub's runner cuts an annotation at 4,096 characters, in the log too, and the lists that show one are narrow. */
const MAX_ANNOTATION = 500;

/** Formats the lines of one plain log, adding what a CI service needs if the row's style names one. */
export class CiFormatter {
  /** A row as it stays in the log. `label` names its task. */
  finalLine(row: Row, label: string): string {
    const { ci } = row.style;
    return ci ? formatForService(row, label, ci) : formatLine(row, label);
  }

  /** `text`, a line about a row that is still running, made safe for the service. */
  interimLine({ style: { ci } }: Row, text: string): string {
    return ci ? defuse(text, ci) : text;
  }
}

/**
 * A final line for the log of a service. A warning or a root cause is an annotation. The output of a command that
 * went well is folded before it, in one piece, since folds cannot interleave.
 */
export function formatForService(row: Row, label: string, name: CiName): string {
  if (row.block) {
    const inner = row.block.map((each) => formatForService(each, each.within, name));
    return [formatForService({ ...row, block: undefined }, label, name), ...inner].join('\n');
  }
  const { annotate, fold } = SERVICES[name];
  let text = defuse(formatLine(row, label), name);
  if (annotate && RANK[row.level] >= RANK.warn && !row.explained && !row.bare) {
    const [annotation, isWhole] = annotationOf(row);
    const mark = annotate(row.level === 'warn' ? 'warning' : 'error', defuse(annotation, name));
    // It takes the place of as much as it says.
    text = [mark, ...text.split('\n').slice(isWhole ? annotation.split('\n').length : 0)].join('\n');
  }
  if (!row.folded?.length) return text;
  return fold(defuse(nameOf(row), name), defuse(row.folded.join('\n'), name), text);
}

/** An annotation is also read away from the log, so it names all of its tasks and has no bullet or margin. */
function annotationOf(row: Row): [text: string, isWhole: boolean] {
  const leads = { ...row.style.leads, [row.level]: '' };
  const leadWidths = { ...row.style.leadWidths, [row.level]: 0 };
  const style = { ...row.style, leads, leadWidths, margin: 0, timestamps: false, fields: 'parentheses' } as const;
  const isLong = ([, value]: Row['fields'][number]): boolean => valueText(value).trimEnd().includes('\n');
  const brief: Row = {
    ...row,
    kind: row.kind === 'handle' ? 'line' : row.kind,
    depth: 0,
    style,
    output: undefined,
    detail: undefined,
  };
  // Without the first line of a long error, the annotation would not say what went wrong.
  const error = row.fields.find((field) => field[0] === 'error' && isLong(field));
  const short = row.fields.filter((field) => !isLong(field));
  brief.fields = error ? [...short, ['error', valueText(error[1]).trimStart().split('\n', 1)[0] ?? '']] : short;
  const text = stripStyles(formatLine(brief, pathOf(row))).trimStart();
  if (text.length <= MAX_ANNOTATION) return [text, true];
  return [`${text.slice(0, MAX_ANNOTATION).split('\n', 1)[0]}...`, false];
}
