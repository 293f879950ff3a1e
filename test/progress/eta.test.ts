import fc from 'fast-check';
import { describe, expect, test, vi } from 'vitest';
import { SharedProgress } from '../../src';
import { onPipe, onScreen, times } from '../support/loggers';

const SECOND = 1000;
const MINUTE = 60 * SECOND;

const onFakePipe = (options) => vi.useFakeTimers() && onPipe(options);
const expectNear = (eta, truth, slack = 0) => expect(Math.abs(eta - truth)).toBeLessThanOrEqual(truth / 10 + slack);

describe('for steady steps, the ETA is within a tenth of the truth after the second step', () => {
  const MOVES = {
    advance: (bar) => (size) => bar.advance(size),
    setPosition: (bar) => (size, step) => bar.setPosition(size * step),
    shared(bar) {
      const shared = new SharedProgress(bar.share());
      return (size) => shared.advance(size);
    },
  };

  /** The property, for gaps of 10 ms to 10 minutes. `watch` gets the time that is left, and returns a logger. */
  function holds(watch, { runs = 40, longest = 10 * MINUTE, readsBar = false } = {}) {
    const scene = fc.record({
      gap: fc.integer({ min: 0, max: 100 }).map((n) => Math.round(10 * (longest / 10) ** (n / 100))),
      steps: fc.integer({ min: 3, max: 12 }),
      size: fc.constantFrom(1, 7, 65_536),
      move: fc.constantFrom(...Object.keys(MOVES)),
      moments: fc.array(fc.integer({ min: 0, max: 99 }), { minLength: 1, maxLength: 3 }),
    });
    const play = ({ gap, steps, size, move, moments }) => {
      let step = 0;
      let end;
      const log = watch(() => (step < 2 || step === steps ? undefined : end - performance.now()));
      const start = performance.now();
      end = start + gap * steps;
      const goTo = (time) => vi.advanceTimersByTime(start + time - performance.now());
      const bar = log.progress('m', { total: size * steps });
      const advance = MOVES[move](bar);
      while (step < steps) {
        for (const percent of step >= 2 ? moments.toSorted((a, b) => a - b) : []) {
          goTo(gap * step + Math.floor((gap * percent) / 100));
          // A new message makes the displays report between two steps.
          bar.updateMessage(`m${step}.${percent}`);
          if (!readsBar) continue;
          expectNear(bar.eta, end - performance.now());
          expect((bar.rate * gap) / size / SECOND).toBeCloseTo(1, 1);
        }
        goTo(gap * (step + 1));
        advance(size, ++step);
      }
      bar.success();
    };
    const edges = [10, longest].map((gap) => [{ gap, steps: 3, size: 1, move: 'shared', moments: [0, 99] }]);
    const { RUNS = runs, SEED = 1 } = process.env;
    fc.assert(fc.property(scene, play), { numRuns: Number(RUNS), seed: Number(SEED), examples: edges });
  }

  /** Like `holds`, for ETAs that are reported from a timer, where a failed assertion would not reach the test. */
  function holdsForReports(watch, slack, options) {
    const reports = [];
    holds((left) => watch((eta) => left() === undefined || reports.push([eta, left()])), options);
    expect(reports.length).toBeGreaterThan(30);
    for (const [eta, truth] of reports) expectNear(eta, truth, slack);
  }

  /** Reports the ETA of a line that has figures, in milliseconds. */
  function readFigures(line, report) {
    const UNITS = { s: SECOND, m: MINUTE, h: 60 * MINUTE };
    const parts = [...(/ETA (\w+)/.exec(line)?.[1] ?? '').matchAll(/(\d+)(\w)/g)];
    if (line.includes('%')) report(parts.reduce((sum, [, count, unit]) => sum + count * UNITS[unit], 0));
  }

  test('whenever it is read, with no display that samples it', () => {
    holds(() => onFakePipe({ renderer: 'silent' }).log, { runs: 300, readsBar: true });
  });

  test('in the events', () => {
    holdsForReports((report) => {
      const { log } = onFakePipe({ renderer: 'silent' });
      log.subscribe((event) => report(event.progress.eta));
      return log;
    }, 0);
  });

  // A printed ETA is rounded to seconds.
  test('in the plain log', () => {
    holdsForReports((report) => {
      const { log, pipe } = onFakePipe();
      pipe.write = (line) => readFigures(line, report);
      return log;
    }, SECOND);
  });

  // Ten minutes are 7,500 frames, so the gaps are shorter here.
  test('in each frame on a terminal', () => {
    const watch = (report) => {
      const { log, screen } = onScreen({ columns: 100 });
      const write = screen.write.bind(screen);
      screen.write = (frame) => write(frame) && readFigures(screen.all.join(), report);
      return log;
    };
    holdsForReports(watch, SECOND, { runs: 15, longest: 45 * SECOND });
  });
});

describe('slow steps', () => {
  function barAfter(gaps, total = 100) {
    const bar = onFakePipe({ renderer: 'silent' }).log.progress('m', { total });
    for (const gap of gaps) {
      vi.advanceTimersByTime(gap);
      bar.advance();
    }
    return bar;
  }
  const etaAfter = (bar, ms) => vi.advanceTimersByTime(ms) && bar.eta;

  test('hold the ETA while one is late, raise it in a stall, and then make it unknown', () => {
    const bar = barAfter([20 * SECOND, 20 * SECOND], 10);
    expect(times(3, () => Math.round(etaAfter(bar, 20 * SECOND) / SECOND))).toEqual([140, 140, 140]);
    expect(etaAfter(bar, 10 * SECOND)).toBeGreaterThan(200 * SECOND);
    expect(etaAfter(bar, MINUTE)).toBeUndefined();
  });

  test('that end four at a time, as parallel work does, give the pace of the whole', () => {
    const bar = barAfter(times(12, (n) => (n % 4 === 1 ? 20 * SECOND : 30)));
    expectNear(etaAfter(bar, 10 * SECOND), (88 / 4) * 20 * SECOND - 10 * SECOND);
  });

  test('of uneven length are averaged', () => {
    for (const count of [8, 9]) {
      const { eta } = barAfter(times(count, (n) => (n % 2 ? 10 : 30) * SECOND));
      expect(Math.abs(eta / ((100 - count) * 20 * SECOND) - 1)).toBeLessThan(0.3);
    }
  });

  test('that follow a few quick ones, such as cached items, soon set the pace', () => {
    const bar = barAfter([5, 5, 5, ...times(3, () => 20 * SECOND)]);
    expectNear(etaAfter(bar, 15 * SECOND), 94 * 20 * SECOND);
  });
});
