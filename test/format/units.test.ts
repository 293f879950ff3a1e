import { expect, test } from 'vitest';
import {
  formatAmount,
  formatDuration,
  formatGoDuration,
  formatPosition,
  formatRate,
  formatValue,
} from '../../src/format/units';

test.each([
  [59_999, '59s', '1m0s'],
  [400, '0s', '400ms'],
  [65_000, '1m05s', '1m5s'],
  [3_603_000, '1h00m', '1h0m3s'],
  [349_200_000, '4d01h', '97h0m0s'],
])("%i ms is %s, and %s in Go's form", (ms, own, go) => {
  expect([formatDuration(ms), formatGoDuration(ms)]).toEqual([own, go]);
});

test.each([
  [999_949, '999.9 kB'],
  [999_950, '1.0 MB'],
  [2e18, '2000.0 PB'],
  [0.1 + 0.2, '0.3 B'],
])('%d bytes is %s', (value, text) => {
  expect(formatValue(value, 'bytes')).toBe(text);
});

test.each([
  [0.049, 'files', undefined],
  [0.051, 'files', ' 0.1 files/s'],
  [49, 'duration', undefined],
  [9.96, undefined, '  10/s'],
  [999.6, 'bytes', '1.0 kB/s'],
  [5, '%', undefined],
  [1 / 3, String, '0.333/s'],
])('a rate of %d %s is shown as %s', (rate, unit, text) => {
  expect(formatRate(rate, unit)).toBe(text);
});

test.each([
  [12, 10, 'files', '    12 files'],
  [3, 10, '', ' 3/10'],
  [42.9, undefined, '%', '42%'],
])('%d of %s %s is shown as "%s"', (position, total, unit, text) => {
  expect(formatAmount(position, total, unit)).toBe(text);
});

test('a position has room for 999.0K on its way to 2.0M', () => {
  expect(formatPosition(5, 2e6, undefined)).toBe('     5');
});
