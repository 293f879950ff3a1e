import { builtin } from '../../runtime/builtin';
import { isTerminal } from './capabilities';
import { type NodeStream, stdioDescriptor } from './stream';

/** A terminal's size in cells. */
export interface Size {
  readonly columns: number;
  readonly rows: number;
  /** Whether `columns` was reported by the terminal, and is not the default. */
  readonly known: boolean;
}

/** The streams that lead to the same terminal as `stream`: itself, or stdout and stderr in that order. */
export function streamsOfTerminal(stream: NodeStream): NodeStream[] {
  if (!stdioDescriptor(stream)) return [stream];
  const both = [process.stdout, process.stderr] as NodeStream[];
  return both.every(isTerminal) && stdioIsOneDevice() ? both : [stream];
}

/** The terminal's size now. One that is missing, 0 or not finite is taken to be 80 × 24. */
export function sizeOf(stream: NodeStream): Size {
  const size = [stream.columns, stream.rows] as number[];
  // `columns` is only as fresh as the last turn of the event loop, and in a synchronous loop there is none.
  stream._handle?.getWindowSize?.(size);
  const [columns, rows] = size.map((cells) => (Number.isFinite(cells) && cells >= 1 ? Math.floor(cells) : 0));
  return { columns: columns || 80, rows: rows || 24, known: Boolean(columns) };
}

/** Whether two sizes have the same columns and rows. */
export function sameSize(a: Size, b: Size | undefined): boolean {
  return a.columns === b?.columns && a.rows === b.rows;
}

function stdioIsOneDevice(): boolean {
  try {
    const out = builtin('fs').fstatSync(1);
    const err = builtin('fs').fstatSync(2);
    if (out.dev === err.dev && out.ino === err.ino) return true;
    // Different numbers prove two terminals only for character devices. A Windows console has no such numbers.
    const comparable = process.platform !== 'win32' && out.isCharacterDevice() && err.isCharacterDevice();
    return !comparable && process.stdout.isTTY === true && process.stderr.isTTY === true;
  } catch {
    // One of them is closed.
    return false;
  }
}
