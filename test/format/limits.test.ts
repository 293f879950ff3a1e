import { describe, expect, test, vi } from 'vitest';
import { Logger } from '../../src';
import { startOf } from '../../src/format/running';
import ora from '../../src/ora';
import { frameAt, spinners } from '../../src/spinners';
import { anyFrame, onPipe, onScreen, tick } from '../support/loggers';

describe('a running row', () => {
  test('drops its clock rather than its message on a narrow terminal', () => {
    const { log, screen } = onScreen({ columns: 12 });
    log.spinner('ten letter');
    tick(130);
    expect(anyFrame(screen.all)).toEqual(['@ ten letter']);
  });

  test('of the ora drop-in never shows a clock', () => {
    const { screen } = onScreen();
    ora({ stream: screen, text: 'work' }).start();
    tick(130);
    expect(anyFrame(screen.all)).toEqual(['@ work']);
  });

  test('shows the next frame even if the timer fires a little early', () => {
    const { log, screen } = onScreen();
    log.spinner('first');
    vi.advanceTimersByTime(2);
    log.spinner('second');
    vi.advanceTimersByTime(78);
    expect(screen.all).toEqual(['⠙ first', '⠙ second']);
  });

  test('is not cut inside an escape sequence if its message is huge', () => {
    const text = 'x'.repeat(16_381);
    expect(startOf(`${text}\x1b[31mred`)).toBe(text);
  });
});

describe('a bar', () => {
  test('leaves out fields that do not fit', () => {
    const { log, screen } = onScreen({ columns: 24, progressBarWidth: 5 });
    log.progress('copy', { total: 10, unit: '%' }).withField('file', 'a long name');
    expect(screen.all).toEqual(['⠋ copy ─────  0%']);
  });

  test('does not show 100% before it is full', () => {
    const { log, screen } = onScreen();
    log.progress('', { total: 1e12, template: '{pct}' }).setPosition(1e12 - 1);
    tick();
    expect(screen.all).toEqual(['99%']);
  });

  test('shows no ETA of more than 100 days', () => {
    const { log, screen } = onScreen();
    const bars = [100, 1e12].map((total) => log.progress('', { total, template: '{eta}' }));
    tick();
    for (const bar of bars) bar.advance();
    tick();
    expect(screen.all.map((line) => line.trim())).toEqual([expect.stringMatching(/^\d+s$/), '--']);
  });

  test.each([
    [true, 'a long text{bar}|', 'a long…'],
    [false, 'text{bar}|', 'text|'],
  ])('in a template is left out if it has no room (unicode: %s)', (unicode, template, shown) => {
    const { log, screen } = onScreen({ columns: 7, unicode });
    log.progress('', { total: 10, template });
    expect(screen.all).toEqual([shown]);
  });

  test('is pushed aside by at most 40 cells of the message beside it', () => {
    const { log, screen } = onScreen({ columns: 120 });
    for (const message of ['x'.repeat(60), 'short']) log.progress(message, { total: 10 });
    expect(screen.all.map((line) => line.indexOf('─'))).toEqual([63, 43]);
  });

  test('is not pushed aside by a new message of a paused bar', () => {
    const { log, screen } = onScreen();
    const [paused] = ['a', 'b'].map((message) => log.progress(message, { total: 10 }));
    paused.pause().updateMessage('a longer message');
    tick();
    expect(screen.all.map((line) => line.indexOf('─'))).toEqual([4, 4]);
  });
});

describe('the final line of a slow row', () => {
  test("keeps the caller's own duration field", () => {
    const { log, screen } = onScreen();
    const spinner = log.spinner('work').withField('duration', 'long');
    tick(130);
    spinner.success();
    expect(screen.all).toEqual(['• work (duration=long)']);
  });

  test('does not give the amount of a bar that counts percent', () => {
    const { log, screen } = onScreen();
    const bar = log.progress('work', { unit: '%' }).advance(100);
    tick(130);
    bar.success();
    expect(screen.all).toEqual(['• work (duration=10s)']);
  });
});

test("a theme's margin is a whole number of at most 40", () => {
  const lines = [2.5, 1e9].flatMap((margin) => {
    const { log, pipe } = onPipe({ theme: { margin, fields: 'column' } });
    log.info('x');
    return pipe.lines;
  });
  expect(lines).toEqual(['  • x', `${' '.repeat(40)}• x`]);
});

test('a template or bullet that is not a string throws an error that names it', () => {
  expect(() => onPipe().log.spinner('work', { template: 5 })).toThrow(/template.*a string/);
  expect(() => new Logger({ theme: { bullets: { info: 5 } } })).toThrow(/bullet.*a string/);
});

test('frameAt gives the first frame for an infinite time', () => {
  expect(frameAt(spinners.line, Infinity)).toBe('-');
});
