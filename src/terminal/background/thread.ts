// The thread behind `keepSpinning`. It animates the last scene for as long as no newer one comes.
import { writeSync } from 'node:fs';
import { WriteStream } from 'node:tty';
import { parentPort, workerData } from 'node:worker_threads';
import { formatRunning } from '../../format/running';
import { FRAME_MS } from '../../model/style';
import { Painter } from '../drawing/painter';
import { ThreadWakes } from '../sharing/thread-wakes';
import { sameSize, sizeOf } from '../streams/device';
import type { NodeStream } from '../streams/stream';
import { PAINTED, PAINTING, PERMIT, processClock, type Scene, type ThreadData } from './protocol';

/** The main thread is late once it has missed a frame by this much. */
const LATE_MS = FRAME_MS + 40;
/** If this thread's own timer is so late, either the machine is busy or the whole process was stopped. */
const STOPPED_MS = 250;

const { state, descriptor } = workerData as ThreadData;
const terminal = openTerminal();
const wakes = new ThreadWakes();
let timer: NodeJS.Timeout | undefined;

// This first reading is what the next one is compared with.
wakes.allWoke();

parentPort?.on('message', (scene: Scene) => {
  const painter = new Painter(false);
  painter.drawn = scene.lines.map((line) => ({ line, height: line.height }));
  const schedule = (wait: number): void => {
    const due = processClock() + wait;
    clearTimeout(timer);
    timer = setTimeout(() => {
      if (!wasStopped(due) && paint(scene, painter)) schedule(FRAME_MS);
    }, wait);
  };
  schedule(Math.max(0, scene.sentAt + LATE_MS - processClock()));
});

/** After a stop the cursor may be anywhere. Where Linux cannot rule one out, a timer that is very late counts as one. */
function wasStopped(due: number): boolean {
  return processClock() - due >= STOPPED_MS && wakes.allWoke() !== false;
}

/** Draws one frame, and says whether the scene is still valid. */
function paint(scene: Scene, painter: Painter): boolean {
  const { size } = scene;
  if (terminal && !sameSize(size, sizeOf(terminal))) return false;
  const now = scene.now + processClock() - scene.sentAt;
  const lines = scene.lines.map((line) => {
    const text = line.row && formatRunning(line.row, size.columns, now, line.barColumns)[0];
    return text ? { text, clipped: true } : line;
  });
  const bytes = Buffer.from(painter.paint({ lines, retired: 0 }, size));

  if (Atomics.compareExchange(state, PERMIT, scene.number, PAINTING) !== scene.number) return false;
  try {
    Atomics.store(state, PAINTED, 1);
    // A Windows console wants UTF-16, which only the stream gives it.
    if (process.platform === 'win32') terminal?.write(bytes.toString());
    else for (let written = 0; written < bytes.length; ) written += writeSync(descriptor, bytes, written);
    return true;
  } catch {
    // The terminal is closed or cannot take more. The main thread finds that out with its own next write.
    return false;
  } finally {
    Atomics.compareExchange(state, PERMIT, PAINTING, scene.number);
    Atomics.notify(state, PERMIT);
  }
}

/** A stream for reading the terminal's size, because a blocked main thread cannot report a resize. */
function openTerminal(): NodeStream | undefined {
  try {
    return new WriteStream(descriptor) as NodeStream;
  } catch {
    // The descriptor is no terminal: animation was forced.
    return undefined;
  }
}
