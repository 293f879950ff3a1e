import type { Worker } from 'node:worker_threads';
import { isAnimating, type Row } from '../../model/row';
import { builtin } from '../../runtime/builtin';
import { reportFault } from '../../runtime/faults';
import type { BlockLine } from '../drawing/block';
import type { Drawn } from '../drawing/painter';
import type { Size } from '../streams/device';
import { FORBIDDEN, PAINTED, PAINTING, PERMIT, processClock, type Scene, type ThreadData } from './protocol';

/** `thread.ts` as one script. The build puts it here, so that no side file has to survive a bundler. */
declare const PAINTER_THREAD_SOURCE: string;

/** The longest wait for the other thread's write, in case that thread has died in it. */
const PATIENCE_MS = 2000;

/** The main thread's side of `keepSpinning`: it tells a second thread what is on the screen, and when to keep off. */
export class BackgroundPainter {
  readonly #state: Int32Array;
  readonly #worker: Worker;
  #scenes = 0;
  #offered = false;

  /** A relief thread that writes to `descriptor`, or `undefined` where threads cannot be had. */
  static start(descriptor: number): BackgroundPainter | undefined {
    try {
      return new BackgroundPainter(descriptor);
    } catch {
      return undefined;
    }
  }

  private constructor(descriptor: number) {
    this.#state = new Int32Array(new SharedArrayBuffer(8));
    const workerData: ThreadData = { state: this.#state, descriptor };
    // It has no use for the program's flags and preloads, and its own stdio must not be piped to ours.
    const isolation = { execArgv: [], env: {}, stdout: true, stderr: true };
    this.#worker = new (builtin('worker_threads').Worker)(PAINTER_THREAD_SOURCE, {
      eval: true,
      workerData,
      ...isolation,
    });
    this.#worker.on('error', (error) => reportFault(error));
    this.#worker.unref();
  }

  /** Lets the thread animate these lines, should no newer ones come in time. */
  offer(drawn: readonly Drawn<BlockLine>[], size: Size, now: number): void {
    if (this.#offered || drawn.length === 0) return;
    this.#offered = true;
    this.#scenes = (this.#scenes % 2 ** 30) + 1;
    const lines = drawn.map(({ line: { text, clipped, block }, height }, index) => {
      const row = clipped && block !== drawn[index - 1]?.line.block ? block?.row : undefined;
      const moving = row && isAnimating(row) ? portable(row) : undefined;
      return { text, clipped, height, row: moving, barColumns: block?.barColumns };
    });
    const scene: Scene = { number: this.#scenes, size, now, sentAt: processClock(), lines };
    Atomics.store(this.#state, PERMIT, scene.number);
    this.#worker.postMessage(scene);
  }

  /** Returns once the thread is not writing and will not write. Says whether it has painted since the offer. */
  halt(): boolean {
    this.#offered = false;
    while (Atomics.compareExchange(this.#state, PERMIT, this.#scenes, FORBIDDEN) === PAINTING) {
      if (Atomics.wait(this.#state, PERMIT, PAINTING, PATIENCE_MS) === 'timed-out') {
        Atomics.store(this.#state, PERMIT, FORBIDDEN);
      }
    }
    return Atomics.exchange(this.#state, PAINTED, 0) === 1;
  }
}

/** What the first line of a row needs, without what cannot be cloned or would be costly to. */
function portable(row: Row): Row {
  const copy: Row = { ...row, owner: undefined, parent: undefined };
  copy.detail = copy.output = copy.trail = undefined;
  copy.message = row.message.slice(0, 32_768);
  if (typeof row.meter?.unit === 'function') {
    // A function cannot change threads, and the figures that it words would be wrong without it.
    copy.meter = { ...row.meter, unit: undefined };
    copy.template = `{spinner} {msg}${row.meter.total === undefined ? '' : ` {bar:${row.style.barWidth}} {pct}`}`;
  }
  return copy;
}
