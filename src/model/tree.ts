import { entryOf } from '../runtime/shared';
import type { Row } from './row';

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
