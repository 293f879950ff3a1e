import { type Change, isTookLine, type Redact, type Row } from './row';
import type { Style } from './style';
import type { Tone } from './theme';

/**
 * One destination's copy of a row, with what that destination has decided about it. Displays get only these. The copy
 * is brought up to date whenever the row is published, but the meter is shared, so a frame sees every step of a bar.
 */
export interface RowView extends Row {
  /** The row's number in this destination's events. A row that arrives later has a greater one. */
  readonly id: number;
  readonly owner: RowView | undefined;
  /** The nearest task around it that is shown. It differs from `owner` if that is hidden or transient. */
  readonly parent: RowView | undefined;
  /** The names of the hidden tasks between `parent` and this row. */
  within: string;
  /** Its indentation in levels, from tasks and padding together. */
  readonly depth: number;
  style: Style;
  /** Whether it passes the level and `maxDepth`, so that the display knows of it. */
  shown: boolean;
  /** Until this time its `delay` hides it: it keeps its place, but is not drawn. */
  showAt?: number;
  /** When it last changed, on the wall clock. It is 0 unless timestamps are on or the row came from an event. */
  time: number;
  /** Lines under it: a command's last output while it runs, or a task's trail once it has failed. */
  detail?: readonly string[];
  /** What its command printed, if that is shown under its final line. */
  output?: readonly string[];
  /** What its command printed, if a CI service should show that in a collapsed section. */
  folded?: readonly string[];
  /** The keys of the fields that hold errors. */
  errorKeys?: readonly (string | undefined)[];
  /** Whether only a copy of its meter may be sampled. A tee's samples would change the rate that the screen shows. */
  samplesCopy?: boolean;
  frozen?: RowView;
}

/** What a display keeps off the terminal for someone else: its running rows, or also its lines, which would bury a question. */
export type Held = 'rows' | 'rowsAndLines';

/** Is told about rows: a display, or the event feed. */
export interface RowListener {
  /** A row is seen for the first time, in whatever state. */
  add(row: RowView): void;
  /** A row has changed, or ended. */
  update(row: RowView, change: Change): void;
  /** A row was stopped, or its new level is below the log level. */
  remove(row: RowView): void;
  /** A secret has become known. Whatever the listener has kept to show later has to be redacted again. */
  redact(redact: Redact): void;
}

/** Whether the row's `delay` still hides it. */
export function isDelayed(row: RowView, now: number): boolean {
  return row.running && row.showAt !== undefined && now < row.showAt;
}

/** Which bullet the row takes. */
export function toneOf(row: RowView): Tone {
  if (row.outcome === 'success') return isTookLine(row, row.style) ? 'info' : 'success';
  return row.outcome === 'skipped' ? 'debug' : row.level;
}
