import { builtin } from '../../runtime/builtin';
import { isForced } from '../streams/capabilities';
import { wasUsed } from '../streams/stdio-use';
import type { NodeStream } from '../streams/stream';
import { Foreground } from './foreground';

/** A word of MAKEFLAGS for parallel jobs, other than `-j1`. GNU make 3.81 joins its flags and omits the dash: `kj`. */
const PARALLEL_FLAG = /^(-?[BLRSbdeikmnpqrstw]*j(?!1$)\d*|--jobserver-.+)$/;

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
  readonly #inParallelMake = isInParallelMake();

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

/** Whether this process is part of a recipe of `make -j`. */
export function isInParallelMake(): boolean {
  const { MAKELEVEL, MAKEFLAGS = '' } = process.env;
  // Many shell profiles export MAKEFLAGS, but only make sets MAKELEVEL. What follows `--` are variables.
  const [flags = ''] = MAKEFLAGS.split(/(?:^| )-- /);
  return Boolean(MAKELEVEL) && flags.split(' ').some((word) => PARALLEL_FLAG.test(word));
}

function isPipe(descriptor: number): boolean {
  try {
    const stats = builtin('fs').fstatSync(descriptor);
    return stats.isFIFO() || stats.isSocket();
  } catch {
    return false;
  }
}
