import { stripStyles } from '../format/ansi';
import type { Level } from '../model/level';
import { PlainDisplay } from '../plain/plain';
import type { Undo } from '../runtime/timers';
import type { OutputStream } from '../terminal/streams/stream';
import { Destination } from './destination';
import { Grouping } from './grouping';
import { jsonWriter } from './json';

/** Where a tee writes. */
export interface TeeWriter extends OutputStream {
  /** The file's absolute path, while writing to it works. */
  readonly path?: string | undefined;
}

/** A further destination that writes plain lines or JSON events, and the function that makes it write no more. */
export function createTee(
  writer: TeeWriter,
  level: Level,
  renderer: 'plain' | 'json',
  only?: 'tees',
): [Destination, Undo] {
  let isOpen = true;
  const stream = { write: (text: string) => isOpen && writer.write(text) };
  const display = renderer === 'plain' ? new PlainDisplay(withTimes(stream)) : undefined;
  const tee = new Destination(display && new Grouping(display), {
    tee: { level, writer },
    stream,
    eventsAreStored: true,
  });
  const stopListening = display ? undefined : tee.listen(jsonWriter(stream, only));
  const close = (): void => {
    // A handle's latest text may still be waiting for the rate limit.
    display?.beforeLine();
    stopListening?.();
    isOpen = false;
  };
  return [tee, close];
}

/** Puts the time before each line, so that any line makes sense alone, and takes out the colours of the caller's text. */
function withTimes(writer: OutputStream): OutputStream {
  let stampedAt = Number.NaN;
  let stamp = '';
  return {
    write(text: string): void {
      const time = Date.now();
      // Formatting the time takes about as long as formatting the line, so it is done once a millisecond.
      if (time !== stampedAt) stamp = `${new Date(time).toISOString()} `;
      stampedAt = time;
      const lines = stripStyles(text);
      const isOneLine = lines.indexOf('\n') === lines.length - 1;
      writer.write(stamp + (isOneLine ? lines : lines.replace(/\n(?!$)/g, `\n${stamp}`)));
    },
  };
}
