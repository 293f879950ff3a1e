import { stripStyles } from '../../format/ansi';
import { isMultiLine, isReason } from '../../format/fields';
import { formatLine, nameOf, pathOf } from '../../format/line';
import { openAttempt, wasRetried } from '../../model/attempt';
import { wordBoundary } from '../../model/cut';
import { headlineOf } from '../../model/error-text';
import type { Field } from '../../model/fields';
import { RANK } from '../../model/level';
import { type Redact, redactRow } from '../../model/row';
import type { RowView } from '../../model/row-view';
import type { CiName } from '../../model/style';
import { valueText } from '../../model/value';
import { defuse, SERVICES } from './services';

/** GitHub's runner cuts an annotation at 4,096 characters, in the log too, and the lists that show one are narrow. */
const MAX_ANNOTATION = 500;
/** At most this many annotations wait. A service shows far fewer, and their lines are in the log anyway. */
const MAX_WAITING = 100;

/** Formats the lines of one plain log, adding what a CI service needs if the row's style names one. */
export class CiFormatter {
  /** The label of the last line, if that was a command's output printed without a gutter. */
  #outputLabel: string | undefined;
  /** Failures whose annotations wait until it is known that no retry follows, because one cannot be taken back. */
  #waiting: RowView[] = [];

  /** A row as it stays in the log. `label` names its task. */
  finalLine(row: RowView, label: string): string {
    const { ci } = row.style;
    if (!ci) return this.interimLine(row, formatLine(row, label));
    if (row.kind === 'output' && SERVICES[ci].hasProblemMatchers) return defuse(this.#rawOutput(row, label), ci);
    this.#outputLabel = undefined;
    const isProvisional = row.level === 'error' && (openAttempt(row.endedIn) || wasRetried(row.endedIn));
    if (isProvisional && isAnnotated(row) && this.#waiting.length < MAX_WAITING) this.#waiting.push({ ...row });
    return [withMarkup(row, label, ci, !isProvisional && isAnnotated(row)), ...this.#dueAnnotations(ci)].join('\n');
  }

  /** Hides a new secret in the annotations that wait. */
  redact(redact: Redact): void {
    for (const row of this.#waiting)
      for (let each: RowView | undefined = row; each; each = each.owner) redactRow(each, redact);
  }

  /** `text`, a line about a row that is still running, made safe for the service. */
  interimLine({ style: { service } }: RowView, text: string): string {
    this.#outputLabel = undefined;
    return service ? defuse(text, service) : text;
  }

  #dueAnnotations(name: CiName): string[] {
    const { annotate } = SERVICES[name];
    const left = this.#waiting.filter((row) => !wasRetried(row.endedIn));
    this.#waiting = left.filter((row) => openAttempt(row.endedIn));
    const due = left.filter((row) => !openAttempt(row.endedIn));
    return annotate ? due.map((row) => annotate('error', defuse(annotationOf(row)[0], name))) : [];
  }

  /** A label in front would defeat the problem matchers too, so it gets a line of its own whenever it changes. */
  #rawOutput(row: RowView, label: string): string {
    const needsLabel = label !== '' && label !== this.#outputLabel;
    this.#outputLabel = label;
    return needsLabel ? `${formatLine({ ...row, message: '' }, label).trimEnd()}\n${row.message}` : row.message;
  }
}

/**
 * A final line with the service's markup. A warning or a root cause becomes an annotation. The output of a command
 * that succeeded is folded before the line, in one piece, because folds cannot interleave.
 */
function withMarkup(row: RowView, label: string, name: CiName, annotates: boolean): string {
  const { annotate, fold, heading, hasProblemMatchers } = SERVICES[name];
  const lines =
    hasProblemMatchers && row.output && !row.running
      ? [formatLine({ ...row, output: undefined }, label), ...row.output]
      : [formatLine(row, label)];
  let text = defuse(lines.join('\n'), name);
  if (annotate && annotates) {
    const [annotation, isWhole] = annotationOf(row);
    const mark = annotate(row.level === 'warn' ? 'warning' : 'error', defuse(annotation, name));
    // The service prints the annotation in the log too, so drop the lines that it repeats.
    text = [mark, ...text.split('\n').slice(isWhole ? annotation.split('\n').length : 0)].join('\n');
  }
  if (row.folded?.length) return fold(defuse(nameOf(row), name), defuse(row.folded.join('\n'), name), text);
  // Without a heading of their own, these would stand in the section of the last command that succeeded.
  const beginsSection = row.summary || (RANK[row.level] >= RANK.error && !row.bare);
  return heading && beginsSection ? heading(text) : text;
}

/** Whether a row is a warning or a root cause. */
function isAnnotated(row: RowView): boolean {
  return RANK[row.level] >= RANK.warn && !row.explained && !row.bare;
}

/** An annotation is also read away from the log, so it names all of its tasks and has no bullet or margin. */
function annotationOf(row: RowView): [text: string, isWhole: boolean] {
  const leads = { ...row.style.leads, [row.level]: '' };
  const leadWidths = { ...row.style.leadWidths, [row.level]: 0 };
  const style = { ...row.style, leads, leadWidths, margin: 0, timestamps: false, fields: 'parentheses' } as const;
  const brief: RowView = {
    ...row,
    kind: row.kind === 'handle' ? 'line' : row.kind,
    depth: 0,
    style,
    output: undefined,
    detail: undefined,
  };
  brief.fields = row.fields.flatMap(([key, value]): Field[] => {
    if (!isMultiLine(value)) return [[key, value]];
    // Without a line of a long error, the annotation would not say what went wrong.
    return isReason(row, key) ? [[key, headlineOf(valueText(value))]] : [];
  });
  const text = stripStyles(formatLine(brief, pathOf(row))).trimStart();
  if (text.length <= MAX_ANNOTATION) return [text, true];
  const [start = ''] = text.slice(0, wordBoundary(text, MAX_ANNOTATION)).split('\n', 1);
  return [start === text ? text : `${start}...`, false];
}
