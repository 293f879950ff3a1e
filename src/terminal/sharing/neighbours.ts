import { builtin } from '../../runtime/builtin';
import { isForced } from '../streams/capabilities';
import { wasUsed } from '../streams/stdio-use';
import type { NodeStream } from '../streams/stream';
import { Foreground } from './foreground';

/** `-j1` is no parallel make, and comes without a job server. */
const PARALLEL_MAKE = /(^|\s)(-j(?!1\b)\d*|--jobserver-\S+)(\s|$)/;

/** A piped stdout or stderr. */
export interface Pipe {
  readonly stream: NodeStream;
  readonly descriptor: number;
}

/** Tells whether somebody whose writes cannot be seen is likely to be using the process's terminal. */
export class Neighbours {
  /** The other one of stdout and stderr, if it is a pipe. Its reader may print what it gets, at any time. */
  readonly pipe: Pipe | undefined;
  readonly foreground = new Foreground();
  readonly #ignored = isForced();
  readonly #inParallelMake = PARALLEL_MAKE.test(process.env.MAKEFLAGS ?? '');

  /** `descriptor` leads to the terminal. */
  constructor(descriptor: 1 | 2) {
    const other = descriptor === 1 ? 2 : 1;
    if (!this.#ignored && isPipe(other))
      this.pipe = { stream: other === 1 ? process.stdout : process.stderr, descriptor: other };
  }

  /** Whether there is one now. `wasStopped` says that the job has been stopped since the last call. */
  present(now: number, wasStopped: boolean): boolean {
    if (this.#ignored) return false;
    const { pipe } = this;
    const feedsPipe = pipe !== undefined && (wasUsed(pipe.descriptor) || Boolean(pipe.stream.bytesWritten));
    return this.#inParallelMake || feedsPipe || this.foreground.isLost(now, wasStopped);
  }
}

function isPipe(descriptor: number): boolean {
  try {
    const stats = builtin('fs').fstatSync(descriptor);
    return stats.isFIFO() || stats.isSocket();
  } catch {
    return false;
  }
}
