import type { Trail, TrailEntry } from '../model/trail';
import { fieldText } from './fields';

/** A trail as the lines under a failed task, with a heading for each attempt if there were several. */
export function formatTrail({ entries, dropped }: Trail, attempts: number): string[] {
  const lines = entries.flatMap((entry, index) => {
    const own = formatEntry(entry).split('\n');
    if (attempts === 1) return own;
    const heading = entry.attempt === entries[index - 1]?.attempt ? [] : [`attempt ${entry.attempt}`];
    return heading.concat(own.map((line) => `  ${line}`));
  });
  return dropped === 0 ? lines : [`(${dropped} earlier ${dropped === 1 ? 'note' : 'notes'} dropped)`, ...lines];
}

/** `message (key=value)`, or whichever of the two an entry has. */
export function formatEntry({ message, fields }: TrailEntry): string {
  const pairs = Object.entries(fields).map(([key, value]) => `${key}=${fieldText(value)}`);
  if (pairs.length === 0) return message;
  return message === '' ? pairs.join(', ') : `${message} (${pairs.join(', ')})`;
}
