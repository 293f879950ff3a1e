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

/** A painter whose thread has taken the permit, said so in a file, and then does `rest`. */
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

test("the main thread waits for the other's write to end", async () => {
  const painter = await caughtPainting(`
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 300);
    Atomics.store(state, ${PAINTED}, 1);
    Atomics.store(state, ${PERMIT}, number);
    Atomics.notify(state, ${PERMIT});`);
  // A second offer must not take the permit from a thread that writes.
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

test('the thread is offered no empty screen, and owns up to having had its turn at another', async () => {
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
