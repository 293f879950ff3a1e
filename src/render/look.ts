import type { Style } from '../model/style';
import type { Cleaner } from '../model/value';
import type { OutputStream } from '../terminal/streams/stream';

/** How one logger's rows are shown at one destination. Loggers that share a destination each bring their own. */
export interface Look {
  /** The position of `style.level` among the levels. */
  readonly rank: number;
  readonly style: Style;
  readonly clean: Cleaner;
  /** The stream whose size limits the summary. */
  readonly stream: OutputStream;
}
