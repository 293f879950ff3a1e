import { entryOf } from '../runtime/shared';
import type { RowView } from './row-view';

/** A copy of a finished row that brings the rows inside it along, so that a display prints them in one piece. */
interface RowGroup extends RowView {
  readonly under: readonly RowView[];
}

/** `row` as the head of a finished group. */
export function withRowsUnder(row: RowView, under: readonly RowView[]): RowGroup {
  return { ...row, under };
}

/** The rows to print under `row`, if it is the head of a finished group. */
export function rowsUnder(row: RowView): readonly RowView[] | undefined {
  return (row as Partial<RowGroup>).under;
}

/** The rows, each followed by those inside it, in the order in which they were made. */
export function inTreeOrder(rows: ReadonlySet<RowView>): RowView[] {
  const children = new Map<RowView | undefined, RowView[]>();
  for (const row of [...rows].sort((a, b) => a.id - b.id)) {
    let { parent } = row;
    while (parent && !rows.has(parent)) parent = parent.parent;
    entryOf(children, parent, () => []).push(row);
  }
  const ordered: RowView[] = [];
  const visit = (row: RowView): void => {
    ordered.push(row);
    children.get(row)?.forEach(visit);
  };
  children.get(undefined)?.forEach(visit);
  return ordered;
}
