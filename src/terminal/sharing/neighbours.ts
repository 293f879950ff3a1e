import { builtin } from '../../runtime/builtin';
import { isPatchedByOtherVersion } from '../../runtime/patch';
import { isForced } from '../streams/capabilities';
import { wasUsed } from '../streams/stdio-use';
import { type NodeStream, stdioDescriptor } from '../streams/stream';
import { Foreground } from './foreground';

/** A word of MAKEFLAGS for parallel jobs, other than `-j1`. GNU make 3.81 joins its flags and omits the dash: `kj`. */
const PARALLEL_FLAG = /^(-?[BLRSbdeikmnpqrstw]*j(?!1$)\d*|--jobserver-.+)$/;

/** `S_IFIFO`, which not every version of Node for Windows has among its constants. */
const FIFO_MODE = 0o010000;

/** A piped stdout or stderr. */
export interface Pipe {
  readonly stream: NodeStream;
  readonly descriptor: number;
}

/** Tells whether the terminal has another writer that makes it unsafe to move the cursor up. */
export class Neighbours {
  /** The other one of stdout and stderr, if it is a pipe. Its reader may print what it gets, at any time. */
  readonly pipe: Pipe | undefined;
  /** Present if the stream is the process's own terminal. */
  readonly foreground: Foreground | undefined;
  readonly #stream: NodeStream;
  /** Other processes count only on the process's own terminal, and not if the user has forced animation. */
  readonly #countsProcesses: boolean;
  readonly #inParallelMake = isInParallelMake();

  constructor(stream: NodeStream) {
    const descriptor = stream.isTTY ? stdioDescriptor(stream) : undefined;
    const other = descriptor === 1 ? 2 : 1;
    this.#stream = stream;
    this.foreground = descriptor && new Foreground();
    this.#countsProcesses = descriptor !== undefined && !isForced();
    if (this.#countsProcesses && isPipe(other))
      this.pipe = { stream: other === 1 ? process.stdout : process.stderr, descriptor: other };
  }

  /** Whether another version of this package has rows on the terminal. Only then does it tap the stream. */
  get otherVersion(): boolean {
    return isPatchedByOtherVersion(this.#stream.write);
  }

  /** Whether there is a neighbour now. `wasStopped` says that the job has been stopped since the last call. */
  present(now: number, wasStopped = false): boolean {
    return this.otherProcess(now, wasStopped) || this.otherVersion;
  }

  /** Whether another process is likely to be writing: make's other jobs, the reader of our pipe, or the shell. */
  otherProcess(now: number, wasStopped = false): boolean {
    if (!this.#countsProcesses) return false;
    const { pipe } = this;
    const feedsPipe = pipe !== undefined && (wasUsed(pipe.descriptor) || Boolean(pipe.stream.bytesWritten));
    return this.#inParallelMake || feedsPipe || this.foreground?.inBackground(now, wasStopped) === true;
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
    const { fstatSync, constants } = builtin('fs');
    const stats = fstatSync(descriptor);
    // On Windows `isFIFO()` is always false, but the mode says what it does elsewhere.
    return (stats.mode & constants.S_IFMT) === FIFO_MODE || stats.isSocket();
  } catch {
    // The descriptor is closed.
    return false;
  }
}
