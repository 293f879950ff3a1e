import type { Row } from './row';

/** Tells a display which of an output's tasks the calling code is inside. */
export interface TaskScope {
  current(): { readonly row: Row } | undefined;
}
