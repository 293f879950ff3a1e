import { closeSync, openSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { afterEach, expect, test, vi } from 'vitest';
import { painterThreadSource } from '../../scripts/bundling.js';
import { reportedFaults } from '../../src/runtime/faults';
import { BackgroundPainter } from '../../src/terminal/background/background-painter';
import { PAINTED, PAINTING, PERMIT } from '../../src/terminal/background/protocol';
import { sleep } from '../support/loggers';
import { scratch, until } from '../support/process';

const SIZE = { columns: 80, rows: 24, known: true };
const DRAWN = [{ line: { text: 'a line', clipped: false }, height: 1 }];

afterEach(() => vi.unstubAllGlobals());

/** A painter whose thread takes the lock, writes to a file to say so, and then runs `rest`. */
async function caughtPainting(rest) {
  const file = join(scratch(), 'screen');
  const descriptor = openSync(file, 'w');
  vi.stubGlobal(
    'PAINTER_THREAD_SOURCE',
    `const { parentPort, workerData: { state, descriptor } } = require('node:worker_threads');
    parentPort.once('message', ({ number }) => {
      Atomics.store(state, ${PERMIT}, ${PAINTING});
      require('node:fs').writeSync(descriptor, 'begun');
      ${rest}
    });`,
  );
  const painter = BackgroundPainter.start(descriptor);
  painter.offer(DRAWN, SIZE, 0);
  await until(() => statSync(file).size > 0);
  closeSync(descriptor);
  return painter;
}

test('halt() waits until the background thread has finished its write', async () => {
  const painter = await caughtPainting(`
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 300);
    Atomics.store(state, ${PAINTED}, 1);
    Atomics.store(state, ${PERMIT}, number);
    Atomics.notify(state, ${PERMIT});`);
  // A second offer must not take the lock from a thread that writes.
  painter.offer(DRAWN, SIZE, 0);
  expect(painter.halt()).toBe(true);
});

test('if the thread dies during a write, that is reported and the main thread stops waiting', async () => {
  vi.spyOn(console, 'error').mockImplementation(() => {});
  const painter = await caughtPainting(`throw new Error('out of memory');`);
  await until(() => reportedFaults().length > 0);
  expect(painter.halt()).toBe(false);
  expect(reportedFaults().splice(0)).toMatchObject([{ message: 'out of memory' }]);
});

test('an empty screen is not sent to the thread, and halt() reports when the thread has painted', async () => {
  const post = vi.spyOn(Worker.prototype, 'postMessage');
  vi.stubGlobal('PAINTER_THREAD_SOURCE', await painterThreadSource());
  const descriptor = openSync(join(scratch(), 'screen'), 'w');
  const painter = BackgroundPainter.start(descriptor);
  painter.offer([], SIZE, 0);
  expect(post).not.toHaveBeenCalled();

  const painted = async () => {
    painter.offer(DRAWN, SIZE, 0);
    await sleep(300);
    return painter.halt();
  };
  expect(await until(painted)).toBe(true);
  await post.mock.contexts[0].terminate();
  closeSync(descriptor);
});

test('a thread that cannot start because of a fault of ours is reported', () => {
  vi.spyOn(console, 'error').mockImplementation(() => {});
  // The source of the thread is missing here, as it would be after a broken build.
  expect(BackgroundPainter.start(2)).toBeUndefined();
  expect(String(reportedFaults().splice(0))).toContain('PAINTER_THREAD_SOURCE');
});
