import { entryOf } from '../runtime/shared';
import type { Row } from './row';

/** A copy of a finished row that brings the rows inside it along, so that a display prints them in one piece. */
interface RowGroup extends Row {
  readonly under: readonly Row[];
}

/** `row` as the head of a finished group. */
export function withRowsUnder(row: Row, under: readonly Row[]): RowGroup {
  return { ...row, under };
}

/** The rows to print under `row`, if it is the head of a finished group. */
export function rowsUnder(row: Row): readonly Row[] | undefined {
  return (row as Partial<RowGroup>).under;
}

/** The rows, each followed by those inside it, in the order in which they were made. */
export function inTreeOrder(rows: ReadonlySet<Row>): Row[] {
  const children = new Map<Row | undefined, Row[]>();
  for (const row of [...rows].sort((a, b) => a.id - b.id)) {
    let { parent } = row;
    while (parent && !rows.has(parent)) parent = parent.parent;
    entryOf(children, parent, () => []).push(row);
  }
  const ordered: Row[] = [];
  const visit = (row: Row): void => {
    ordered.push(row);
    children.get(row)?.forEach(visit);
  };
  children.get(undefined)?.forEach(visit);
  return ordered;
}
