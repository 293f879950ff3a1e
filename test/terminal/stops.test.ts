import fs from 'node:fs';
import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest';
import { StopDetector } from '../../src/terminal/sharing/job-control';

// The pty tests stop a real job, which Linux shows in /proc. These are the signs that other systems give.
describe.each([
  ['a simulated macOS', 'darwin'],
  ['a Linux whose /proc does not count sleeps, as in some sandboxes', 'linux'],
])('a stop, on %s', (_name, system) => {
  const platform = Object.getOwnPropertyDescriptor(process, 'platform');
  const nodeTiming = { idleTime: 0 };
  let detector;
  let stopListening;

  beforeEach(() => {
    Object.defineProperty(process, 'platform', { value: system });
    vi.spyOn(fs, 'readFileSync').mockReturnValue('');
    nodeTiming.idleTime = 0;
    vi.stubGlobal('performance', { nodeTiming, now: Date.now });
    detector = new StopDetector();
    stopListening = detector.listen();
  });

  afterEach(() => {
    stopListening();
    vi.restoreAllMocks();
    vi.unstubAllGlobals();
    Object.defineProperty(process, 'platform', platform);
  });

  test('is detected from SIGCONT, once', () => {
    process.emit('SIGCONT');
    expect([detector.wasStopped(100, false), detector.wasStopped(200, false)]).toEqual([true, false]);
  });

  test('is detected from a long idle time between ticks, and not again from the SIGCONT that follows', () => {
    nodeTiming.idleTime = 5000;
    expect(detector.wasStopped(5000, true)).toBe(true);
    process.emit('SIGCONT');
    expect(detector.wasStopped(5100, true)).toBe(false);
  });
});
