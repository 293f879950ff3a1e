import { expect, test } from 'vitest';
import { inPty } from '../support/process';

test("a pty's last output reaches the screen, even if this process is busy while the program ends", async () => {
  const run = inPty('sh', ['-c', 'seq 1500; echo last']);
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 300);
  await run.exit;
  expect(run.screen.all.slice(-2)).toEqual(['1500', 'last']);
});
