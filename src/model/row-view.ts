import type { Row } from './row';

/** A row as a display gets it. */
export type RowView = Row;
