import type { NestedRows } from '../commands/capture';
import type { RowControl } from '../rows/row-control';
import { EventLines, MAX_EVENT_LINE } from './event-lines';
import { Replay } from './replay';

/** Shows the events of a child process under the row of its command. */
export function nestUnder({ origin, row }: RowControl): NestedRows {
  const replay = new Replay(origin, row, 0);
  return {
    reader(collect, skip) {
      const lines = new EventLines({
        event: (event) => replay.event(event),
        text: collect,
        tooLong() {
          skip(MAX_EVENT_LINE);
          replay.tooLong();
        },
      });
      return {
        write(text) {
          lines.write(text);
          lines.flushText();
        },
        end: () => lines.end(),
      };
    },
    failed: () => replay.failed,
    end: (outcome) => replay.end(outcome),
  };
}
