import { formatLine } from '../../format/line';
import { ellipsisOf } from '../../format/theme';
import { clip } from '../../format/width';
import type { Queue } from '../../model/queue';
import { isInside } from '../../model/row';
import type { RowView } from '../../model/row-view';
import type { BlockLine } from './block';
import { countLine } from './dock';

/**
 * Inserts the waiting items of task lists into `lines`, using at most `room` more rows. Nothing is inserted among
 * the first `fixed` lines, which are retired.
 */
export function withWaiting(
  lines: readonly BlockLine[],
  fixed: number,
  queues: readonly Queue[],
  room: number,
  columns: number,
): BlockLine[] {
  const result = [...lines];
  const total = queues.reduce((sum, { size }) => sum + size, 0);
  const [sample] = queues[0]?.first(1) ?? [];
  if (room < 1 || !sample) return result;

  let left = total <= room ? total : room - 1;
  const hidden = total - left;
  // Give the short lists their share first, so that the long ones can use the rows that are left over.
  const shares = queues
    .toSorted((a, b) => a.size - b.size)
    .map((queue, index) => {
      const count = Math.min(queue.size, Math.ceil(left / (queues.length - index)));
      left -= count;
      return { queue, count, place: count > 0 ? placeOf(queue, lines, fixed) : 0 };
    });
  // Insert from the bottom up, so that the indexes stay valid. At one index, an outer list goes below an inner one.
  for (const { queue, count, place } of shares.sort((a, b) => b.place - a.place || a.queue.depth - b.queue.depth)) {
    result.splice(place, 0, ...queue.first(count).map((row) => lineOf(row, columns)));
  }
  return hidden > 0 ? [...result, countLine(sample, hidden, columns)] : result;
}

function placeOf({ parent }: Queue, lines: readonly BlockLine[], fixed: number): number {
  const last = parent
    ? lines.findLastIndex(({ block }) => block?.row && (block.row === parent || isInside(block.row, parent)))
    : -1;
  return last < fixed ? lines.length : last + 1;
}

function lineOf(row: RowView, columns: number): BlockLine {
  return { text: clip(formatLine(row), columns, ellipsisOf(row.style)), clipped: true };
}
