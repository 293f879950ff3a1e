import type { Worker } from 'node:worker_threads';
import { isAnimating } from '../../model/row';
import type { RowView } from '../../model/row-view';
import { builtin } from '../../runtime/builtin';
import { reportFault } from '../../runtime/faults';
import { isNode } from '../../runtime/host';
import type { BlockLine } from '../drawing/block';
import type { Drawn } from '../drawing/painter';
import type { Size } from '../streams/device';
import { FORBIDDEN, PAINTED, PAINTING, PERMIT, processClock, type Scene, type ThreadData } from './protocol';

/** `thread.ts` as one script. The build puts it here, so that no side file has to survive a bundler. */
declare const PAINTER_THREAD_SOURCE: string;

/** The longest wait for the other thread's write, in case that thread has died in it. */
const WRITE_TIMEOUT_MS = 2000;

/** Implements `keepSpinning`: a worker thread animates the rows on the screen while the main thread is blocked. */
export class BackgroundPainter {
  readonly #state: Int32Array;
  readonly #worker: Worker;
  #scenes = 0;
  #offered = false;

  /** Starts a thread that writes to `descriptor`. Returns `undefined` where threads are not available. */
  static start(descriptor: number): BackgroundPainter | undefined {
    try {
      return new BackgroundPainter(descriptor);
    } catch (error) {
      // Node's errors have a code: the permission model forbids threads, or the system has none left.
      if (isNode() && 'SharedArrayBuffer' in globalThis && !(error as NodeJS.ErrnoException).code)
        reportFault(error);
      return undefined;
    }
  }

  private constructor(descriptor: number) {
    this.#state = new Int32Array(new SharedArrayBuffer(8));
    const workerData: ThreadData = { state: this.#state, descriptor };
    // The thread must not run the program's preloads, and its own stdio must not be piped to ours.
    this.#worker = new (builtin('worker_threads').Worker)(PAINTER_THREAD_SOURCE, {
      eval: true,
      workerData,
      execArgv: [],
      env: {},
      stdout: true,
      stderr: true,
    });
    this.#worker.on('error', (error) => reportFault(error));
    this.#worker.unref();
  }

  /** Sends the thread the lines on the screen. It animates them if the next frame is late. */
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
      if (Atomics.wait(this.#state, PERMIT, PAINTING, WRITE_TIMEOUT_MS) === 'timed-out') {
        Atomics.store(this.#state, PERMIT, FORBIDDEN);
      }
    }
    return Atomics.exchange(this.#state, PAINTED, 0) === 1;
  }
}

/** A copy of a row that can be posted to the thread. It has only what the row's first line needs. */
function portable(row: RowView): RowView {
  const copy: RowView = { ...row, owner: undefined, parent: undefined };
  copy.detail = copy.output = copy.trail = undefined;
  copy.message = row.message.slice(0, 32_768);
  if (typeof row.meter?.unit === 'function') {
    // A function cannot be sent to a thread, so the figures that it would format are left out.
    copy.meter = { ...row.meter, unit: undefined };
    copy.template = `{spinner} {msg}${row.meter.total === undefined ? '' : ` {bar:${row.style.progressBarWidth}} {pct}`}`;
  }
  return copy;
}
