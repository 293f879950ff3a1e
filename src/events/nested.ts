import type { NestedRows } from '../commands/capture';
import type { RowControl } from '../rows/row-control';
import { EventLines, MAX_EVENT_LINE } from './event-lines';
import { Replay } from './replay';

/** Shows the events of a child process under the row of its command. */
export function nestUnder({ origin, row }: RowControl): NestedRows {
  const replay = new Replay(origin, row, 0);
  return {
    reader: (collect, skip) =>
      new EventLines({
        event: (event) => replay.event(event),
        text: collect,
        tooLong() {
          skip(MAX_EVENT_LINE);
          replay.tooLong();
        },
      }),
    failed: () => replay.failed,
    end: (outcome) => replay.end(outcome),
  };
}
