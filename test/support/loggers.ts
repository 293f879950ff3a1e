import { vi } from 'vitest';
import { UpdatableLogger } from '../../src';
import { Screen } from './screen';

/** A logger on an emulated terminal, with fake timers. */
export function onScreen({ columns = 60, rows = 12, ...options } = {}) {
  vi.useFakeTimers();
  const screen = new Screen(columns, rows);
  return { screen, log: new UpdatableLogger({ stream: screen, color: false, ...options }) };
}

/** A stream that is no terminal, and remembers what it gets. */
export function createPipe() {
  return {
    text: '',
    write(text) {
      this.text += text;
    },
    get lines() {
      return this.text.split('\n').slice(0, -1);
    },
  };
}

/** A logger on a stream from `createPipe`. */
export function onPipe(options = {}) {
  const pipe = createPipe();
  return { pipe, log: new UpdatableLogger({ stream: pipe, ...options }) };
}

export const tick = (frames = 1) => vi.advanceTimersByTime(80 * frames);
export const pass = (ms) => vi.advanceTimersByTimeAsync(ms);
export const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
export const times = (count, make) => Array.from({ length: count }, (_, index) => make(index + 1));

/** Lines with each frame of the default spinner as `@`. */
export const anyFrame = (lines) => lines.map((line) => line.replace(/[⠋⠙⠹⠸⠼⠴⠦⠧⠇⠏]/g, '@'));
