import { expect, test } from 'vitest';
import { inPty } from '../support/process';

test("a pty's last output reaches the screen, even if this process is busy while the program ends", async () => {
  const run = inPty('sh', ['-c', 'seq 1500; echo last']);
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 300);
  await run.exit;
  expect(run.screen.all.slice(-2)).toEqual(['1500', 'last']);
});

// A read ends after 4,095 bytes, so two of these three offsets put that end inside a character of three bytes.
test.each([0, 1, 2])('a character that the last read splits stays whole, after %i other bytes', async (offset) => {
  const text = `${'x'.repeat(offset)}${'•'.repeat(2000)}`;
  const run = inPty('printf', [text]);
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 300);
  await run.exit;
  expect(run.screen.text).toBe(text);
});
