import { describe, expect, test } from 'vitest';
import { SharedProgress } from '../../src';
import { onScreen } from '../support/loggers';

describe.each([String, BigInt])('a total, a position or a step as %o', (as) => {
  const figuresOf = ({ position, total }) => [position, total];
  const options = { total: as(5000), initial: as(1000) };

  test('is taken by the options of bars, tasks and items', async () => {
    const { log, screen } = onScreen({ progressBarWidth: 5 });
    log.progress('m', { ...options, unit: 'bytes' });
    expect(screen.all).toEqual(['⠋ m ━──── 20% 1.0/5.0 kB']);
    expect(await log.task('t', figuresOf, options)).toEqual([1000, 5000]);
    expect(await log.tasks([{ title: 't', run: figuresOf, ...options }])).toEqual([[1000, 5000]]);
  });

  test('is taken by track, also for a resumed transfer', () => {
    const { log } = onScreen();
    log.track('list', [], options);
    log.track('rest', new Response('', { status: 206, headers: { 'content-length': '4000' } }), {
      initial: as(1000),
    });
    expect(log.snapshot().map((row) => figuresOf(row.progress))).toEqual([
      [1000, 5000],
      [1000, 5000],
    ]);
  });

  test('is taken by the methods of a bar, a shared count and a handle', () => {
    const { log, screen } = onScreen({ progressBarWidth: 5 });
    const bar = log.progress('m').setTotal(as(100)).setPosition(as(10)).advance(as(5)).advance(as(-2));
    new SharedProgress(bar.share()).advance(as(7));
    expect(figuresOf(bar)).toEqual([20, 100]);
    bar.stop();
    log.infoHandle('h').progress(as(2), as(5));
    expect(screen.all).toEqual(['• h [==>  ] 40%']);
  });
});

test.each(['', ' ', '12 MB', 'Infinity', null, true, [5], Symbol.iterator])(
  '%o is not taken for a number',
  (bad) => {
    const bar = onScreen().log.progress('m', { total: bad, initial: 3 }).advance(bad).setPosition(bad);
    new SharedProgress(bar.share()).advance(bad);
    expect([bar.position, bar.total]).toEqual([3, undefined]);
  },
);
