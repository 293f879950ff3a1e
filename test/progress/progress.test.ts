import { describe, expect, test, vi } from 'vitest';
import { SharedProgress } from '../../src';
import { anyFrame, onScreen, tick, times } from '../support/loggers';
import { finalScreen, runInPty } from '../support/process';

const MB = 1e6;

describe('the look of a bar', () => {
  function download(options = {}, barOptions = {}) {
    const { log, screen } = onScreen({ columns: 80, ...options });
    const bar = log.progress('node.tar.gz', {
      total: 25 * MB,
      initial: 7.04 * MB,
      unit: 'bytes',
      style: 'blocks',
      ...barOptions,
    });
    times(20, () => [bar.advance(248_000), tick()]);
    return { log, screen, bar, row: anyFrame(screen.all)[0] };
  }

  test.each([
    [80, '@ node.tar.gz █████████▌░░░░░░░░░░ 48% 12.0/25.0 MB 3.1 MB/s ETA 4s'],
    [66, '@ node.tar.gz ██████▋░░░░░░░ 48% 12.0/25.0 MB 3.1 MB/s ETA 4s'],
    [56, '@ node.tar.gz ██████▏░░░░░░ 48% 12.0/25.0 MB ETA 4s'],
    [44, '@ node.tar.gz ██████▋░░░░░░░ 48% ETA 4s'],
    [28, '@ node.tar.gz ████▎░░░░ 48%'],
    [20, '@ node.t… ██▍░░ 48%'],
    [12, '@ node… 48%'],
  ])('on %i columns', (columns, row) => {
    expect(download({ columns }).row).toBe(row);
  });

  test.each([
    [{}, { style: undefined }, '@ node.tar.gz ━━━━━━━━━╸────────── 48% 12.0/25.0 MB 3.1 MB/s ETA 4s'],
    [{ progressBarWidth: 5 }, { total: 10 * MB }, '@ node.tar.gz █████ 100%      12.0 MB 3.1 MB/s'],
    [{}, { style: 'compact' }, '@ node.tar.gz ━━━━━━━━━─────────── 48% 12.0/25.0 MB 3.1 MB/s ETA 4s'],
    [{}, { style: 'ascii' }, '@ node.tar.gz [=========>          ] 48% 12.0/25.0 MB 3.1 MB/s ETA 4s'],
    [{ unicode: false }, {}, '- node.tar.gz [=========>          ] 48% 12.0/25.0 MB 3.1 MB/s ETA 4s'],
    [{}, { total: undefined }, '@ node.tar.gz  12.0 MB 3.1 MB/s'],
    [{ progressBarWidth: 5 }, { unit: 'files' }, '@ node.tar.gz ██▍░░ 48%  12.0M/25.0M files 3.1M files/s ETA 4s'],
    [{ progressBarWidth: 5 }, { unit: 'duration' }, '@ node.tar.gz ██▍░░ 48% 3h20m/6h56m 3.1Kx ETA 4s'],
    [
      { progressBarWidth: 5 },
      { unit: (n) => `$${(n / MB).toFixed(1)}` },
      '@ node.tar.gz ██▍░░ 48% $12.0/$25.0 $3.1/s ETA 4s',
    ],
    [
      {},
      { template: '{msg}: {pos} of {total}, {pct} {rate} {eta} {elapsed} {bar:4}' },
      'node.tar.gz:  12.0 MB of 25.0 MB, 48% 3.1 MB/s  4s 1s █▉░░',
    ],
    [{ columns: 24 }, { template: '{spinner} |{bar}| {pct}' }, '@ |███████▋░░░░░░░░| 48%'],
  ])('with %j and %j', (options, barOptions, row) => {
    expect(download(options, barOptions).row).toBe(row);
  });

  test('a success leaves the message, and a failure also the position', () => {
    const first = download();
    first.bar.success();
    const second = download();
    second.bar.error('lost');
    second.bar.advance(5);
    expect([...first.screen.all, ...second.screen.all, second.bar.position]).toEqual([
      '• node.tar.gz',
      '✗ lost 48% 12.0/25.0 MB',
      12 * MB,
    ]);
  });

  test("a bar's colour colours the bar, and the unit % shows the percentage only once", () => {
    const { log, screen } = onScreen({ color: true, progressBarWidth: 5 });
    const bar = log.progress('webpack', { total: 100, unit: '%', color: 'magenta' });
    times(10, (n) => [bar.setPosition(n * 7.58), tick()]);
    expect(screen.styled(0)).toBe('<magenta>⠋</> webpack <magenta>━━━╸</><dim>─</> 75%<dim> ETA 1s</>');
    bar.error();
    expect(screen.all).toEqual(['• webpack 75%']);
  });

  test('the figures stay in the same columns as they grow', () => {
    const { log, screen } = onScreen({ columns: 100 });
    const bar = log.progress('file', { total: 120 * MB, unit: 'bytes' });
    const places = times(60, (n) => {
      bar.advance(n ** 3 * 30);
      tick();
      return ['%', '/1', '/s', 'ETA'].map((mark) => screen.all[0].indexOf(mark)).join();
    });
    expect(new Set(places).size).toBe(1);
  });

  test('the bars of siblings line up, and do not move when one of them ends', () => {
    const { log, screen } = onScreen({ progressBarWidth: 5 });
    const longest = log.progress('the longest', { total: 100, initial: 100 });
    log.progress('日本', { total: 10, initial: 2 });
    expect(screen.all).toEqual(['⠋ the longest ━━━━━ 100% 100/100', '⠋ 日本        ━──── 20%    2/10']);
    longest.success();
    tick();
    expect(screen.all[1]).toBe('⠙ 日本        ━──── 20%    2/10');
  });

  test('a spinner takes a template too, and braces in a message are text', () => {
    const { log, screen } = onScreen();
    log.spinner('{bar} $& {nope}', { template: '{msg} {spinner} {pct}' });
    expect(screen.all).toEqual(['{bar} $& {nope} ⠋  --']);
  });

  test.each([0, -1, Number.NaN, Infinity, 'five', null])(
    '%s as a total, a step or a position prints no nonsense',
    (bad) => {
      const { log, screen } = onScreen();
      const unit = () => {
        throw new Error('broken');
      };
      const bar = log.progress('m', { total: bad, initial: bad, unit });
      times(3, () => [bar.advance(bad).setPosition(bad).setTotal(bad), tick()]);
      expect([bar.position, bar.rate, bar.eta]).toEqual([0, undefined, undefined]);
      expect(screen.all[0]).toMatch(/^⠸ m [━ \d%/]+$/);
    },
  );
});

describe('rate and ETA', () => {
  function transfer(options) {
    // On a terminal, where every frame samples the meter too.
    const { log } = onScreen();
    const bar = log.progress('m', { total: 1e6, ...options });
    const run = (seconds, rate, everyMs = 100) =>
      times((seconds * 1000) / everyMs, () => [
        vi.advanceTimersByTime(everyMs),
        bar.advance((rate * everyMs) / 1000),
      ]);
    return { bar, run };
  }

  test('are right from the first second of a steady transfer', () => {
    const { bar, run } = transfer();
    expect([bar.rate, bar.eta]).toEqual([undefined, undefined]);
    run(1, 1000);
    expect(bar.rate).toBeCloseTo(1000);
    expect(bar.eta).toBeCloseTo(999_000);
  });

  test.each([1, 100, 5000])('do not depend on an update coming every %i ms', (everyMs) => {
    const { bar, run } = transfer();
    run(15, 1000, everyMs);
    run(15, 2000, everyMs);
    // The first half weighs 0.09 and the second 0.9.
    expect(bar.rate / ((0.09 * 1000 + 0.9 * 2000) / 0.99)).toBeCloseTo(1, 2);
  });

  test('stay near the mean of a bursty transfer', () => {
    const { bar, run } = transfer();
    const rates = times(30, () => [run(0.2, 5000), run(0.8, 0), bar.rate][2]);
    // The first burst has no wait before it, so the rate starts too high.
    for (const rate of rates.slice(10)) expect(Math.abs(rate - 1000)).toBeLessThan(100);
  });

  test('fall during a stall, become unknown, and recover', () => {
    const { bar, run } = transfer();
    run(60, 1000);
    vi.advanceTimersByTime(15_000);
    expect(bar.rate).toBeCloseTo(100, -1);
    vi.advanceTimersByTime(60_000);
    expect([bar.rate, bar.eta]).toEqual([undefined, undefined]);
    run(30, 1000);
    expect(bar.rate).toBeCloseTo(990, 0);
  });

  test('ignore `initial` and pauses, and restart when the position goes back', () => {
    const { bar, run } = transfer({ initial: 900_000 });
    run(2, 1000);
    bar.pause();
    vi.advanceTimersByTime(30_000);
    expect(bar.resume().rate).toBeCloseTo(1000);
    expect(bar.setPosition(0).rate).toBeUndefined();
    run(1, 50);
    expect(bar.rate).toBeCloseTo(50);
  });
});

describe('in a synchronous loop', () => {
  test('the bar moves, also once the loop turns slow after a fast start', async () => {
    const screen = await finalScreen(`
      const bar = log.progress('loop', { template: 'at {pos}', unit: String });
      for (let n = 0; n < 5e6; n++) bar.advance();
      for (let n = 0; n < 44; n++) { busy(85); bar.advance(); }
      bar.stop();`);
    // The bar notices the slow loop within 40 calls, and from then on draws every call.
    for (const position of [41, 42, 43, 44]) expect(screen.writes.join('')).toContain(`at ${5e6 + position}`);
  });

  test('slow steps that visibly move the bar are all drawn, even right after a fast loop', async () => {
    const screen = await finalScreen(`
      const bar = log.progress('loop', { total: 1e7, template: '{pct}' });
      for (let n = 0; n < 5e6; n++) bar.advance();
      for (let n = 0; n < 3; n++) { busy(85); bar.advance(1e5); }
      bar.stop();`);
    expect(screen.writes.join('')).toMatch(/51%.*52%.*53%/s);
  });

  test('the last state is drawn, though the thread never yields', async () => {
    const run = runInPty(
      `const bar = log.progress('loop', { total: 1001 }); for (let n = 0; n < 1001; n++) bar.advance(); for (;;);`,
    );
    await run.sees('100%');
    expect(run.screen.all[0]).toMatch(/loop ━+ 100%/);
  });
});

test('SharedProgress adds to the bar, fractions too, and reports when the bar is cancelled', () => {
  const { log, screen } = onScreen({ progressBarWidth: 5 });
  const [bar, other] = [log.progress('m', { total: 10 }), log.progress('n')];
  const [shared, unaffected] = [
    new SharedProgress(structuredClone(bar.share())),
    new SharedProgress(other.share()),
  ];
  other.success();
  bar.advance();
  for (const step of [2, 0.5, 0.5, Number.NaN, -1]) shared.advance(step);
  tick();
  expect(screen.all[0]).toMatch(/^⠙ m ━━─── 40% +4\/10/);
  expect(shared.cancelled).toBe(false);
  bar.stop();
  expect([shared.cancelled, unaffected.cancelled]).toEqual([true, false]);
  expect(() => new SharedProgress({})).toThrow('bar.share()');
});
