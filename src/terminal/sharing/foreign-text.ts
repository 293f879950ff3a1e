import { leavesStyleOpen, stripStyles } from '../../format/ansi';
import { ESCAPE_SEQUENCE } from '../../format/sanitize';

/** Who has written a text: this package, or other code in the process. */
export type Author = 'ours' | 'foreign';

/** Only the end of a longer write is examined, since it cannot fit on a screen anyway. */
const MAX_READ = 65_536;

/** What a write by other code does to the terminal. */
export interface ForeignText {
  /** The text without its last newline, if it is whole lines that can be counted and drawn again. */
  readonly lines: string | undefined;
  /** Whether it leaves a line unfinished; `undefined` if it prints nothing. */
  readonly endsMidLine: boolean | undefined;
  /** Whether it leaves the cursor hidden; `undefined` if it does not touch that. */
  readonly hidesCursor: boolean | undefined;
  /** Whether it moves the cursor up, to draw over its earlier lines. */
  readonly redraws: boolean;
}

/** Examines a chunk that is on its way to the terminal. */
export function readForeign(chunk: string | Buffer): ForeignText {
  const end = typeof chunk === 'string' ? chunk.slice(-MAX_READ) : chunk.subarray(-MAX_READ).toString();
  const text = end.replaceAll('\r\n', '\n');
  const printed = text.replace(ESCAPE_SEQUENCE, '');
  const countable =
    chunk.length <= MAX_READ &&
    text.endsWith('\n') &&
    // U+FFFD stands for bytes that we could not write again as they were.
    !/[\x00-\x08\x0b-\x1f\x7f-\x9f\ufffd]/.test(stripStyles(text)) &&
    !text.split('\n').some(leavesStyleOpen);
  const cursorCode = text.match(/\x1b\[\?25[hl]/g)?.at(-1);
  return {
    hidesCursor: cursorCode?.endsWith('l'),
    redraws: /\x1b\[\d*[AF]/.test(text),
    lines: countable ? text.slice(0, -1) : undefined,
    endsMidLine: printed === '' ? undefined : !printed.endsWith('\n'),
  };
}
