import fc from 'fast-check';
import { describe, expect, test, vi } from 'vitest';
import ora from '../../src/ora';
import { anyFrame, onScreen, tick, times } from '../support/loggers';

const URL = 'https://example.com/login?code=0123456789';
const spin = (stream, text) => ora({ stream, text }).start();

describe('a spinning ora line', () => {
  test('that is too wide is wrapped by the terminal, so that a URL stays in one piece', () => {
    const { log, screen } = onScreen({ columns: 20 });
    const spinner = spin(screen, `open ${URL}`);
    log.info('line');
    tick();
    expect(screen.all).toEqual(['• line', '⠙ open https://examp', 'le.com/login?code=01', '23456789']);
    expect(screen.lines).toEqual(['• line', `⠙ open ${URL}`]);
    spinner.succeed('logged in');
    expect(screen.all).toEqual(['• line', '✔ logged in']);
  });

  test('is split into lines where terminals may differ on its width', () => {
    const { screen } = onScreen({ columns: 8 });
    spin(screen, '🚀🚀🚀🚀 lift-off');
    expect(screen.lines).toEqual(['⠋ 🚀🚀🚀', '🚀 lift-', 'off']);
  });

  test('is split into lines if the terminal does not tell its width', () => {
    const { screen } = onScreen({ columns: 100 });
    screen.columns = 0;
    spin(screen, 'x'.repeat(90));
    expect(screen.lines).toEqual([`⠋ ${'x'.repeat(78)}`, 'x'.repeat(12)]);
  });

  test('keeps its colour over the wrap', () => {
    const { screen } = onScreen({ columns: 8 });
    spin(screen, '\x1b[31m🚀 red all over\x1b[39m');
    expect([screen.styled(1), screen.fitToDieIn]).toEqual(['<red> all ove</>', true]);
  });

  test.each([
    ['many lines', times(9, (n) => `line ${n}`).join('\n'), ['⠋ line 1', 'line 2', 'line 3']],
    ['one long line', 'x'.repeat(200), [`⠋ ${'x'.repeat(28)}`, 'x'.repeat(30), 'x'.repeat(30)]],
  ])('that is taller than the screen ends in a marker: %s', (_name, text, start) => {
    const { screen } = onScreen({ columns: 30, rows: 5 });
    const spinner = spin(screen, text);
    expect(screen.all).toEqual([...start, '… (cut to fit the screen)']);
    spinner.succeed();
    expect(screen.text).toBe(`✔ ${text}`);
  });

  test.each([
    ['lines', 'x\n'.repeat(250)],
    ['characters', 'x'.repeat(17_000)],
  ])('has the marker on a huge screen too, if it has more %s than a frame formats', (_name, text) => {
    const { screen } = onScreen({ columns: 100, rows: 300 });
    spin(screen, text);
    expect(screen.all.at(-1)).toBe('… (cut to fit the screen)');
  });

  test('leaves a row for each spinner below it', () => {
    const { screen } = onScreen({ columns: 30, rows: 5 });
    for (const text of ['a\nb\nc\nd', 'e\nf', 'g']) spin(screen, text);
    expect(screen.all).toEqual(['⠋ a', '… (cut to fit the screen)', '⠋ e…', '⠋ g']);
  });

  test('wraps anew after a resize', () => {
    const { screen } = onScreen({ columns: 20 });
    screen.write('history\n');
    spin(screen, URL);
    screen.resize(30, 12);
    expect(anyFrame(screen.all)).toEqual(['history', '@ https://example.com/login?co', 'de=0123456789']);
  });
});

describe('wrapping ora lines among other output', () => {
  // Only running text has capitals, so any that are left in the end are stale.
  const running = fc
    .array(
      fc.constantFrom('A', 'WIDE'.repeat(5), 'LONG'.repeat(40), ' ', '\n', '\t', 'ＢＣＤ', '🚀', '\x1b[31mRED'),
      {
        maxLength: 8,
      },
    )
    .map((parts) => `${parts.join('')}Z`);
  const STALE = /[A-ZＢＣＤ🚀⠋⠙⠹⠸⠼⠴⠦⠧⠇⠏]|cut|more/u;
  const columns = fc.integer({ min: 4, max: 50 });
  const rows = fc.integer({ min: 1, max: 16 });
  const step = (...names) =>
    fc.record({ name: fc.constantFrom(...names), text: running, pick: fc.nat(9), columns, rows });
  const STEPS = ['start', 'start', 'inTask', 'update', 'succeed', 'stop', 'log', 'handle', 'foreign', 'tick'];

  /** Returns the text that is left, the lines that must be in it, and whether a stale line was out of reach. */
  async function play(size, steps) {
    const { log, screen } = onScreen({ ...size, color: true });
    const spinners = [];
    const expected = [];
    const line = () => expected[expected.push(`n${expected.length}.${'-'.repeat((expected.length % 4) * 9)}`) - 1];
    const tasks = [];
    let end;
    const ended = new Promise((resolve) => {
      end = resolve;
    });
    let unreachable = false;
    screen.write(`${line()}\n`);
    for (const { name, text, pick, columns, rows } of steps) {
      const index = pick % spinners.length;
      const resize = (...size) => {
        // What a resize pushes into the scrollback, no program can erase.
        screen.terminal.resize(...size);
        unreachable ||= STALE.test(screen.all.slice(0, screen.buffer.baseY).join(''));
        screen.resize(...size);
      };
      ({
        start: () => spinners.push(spin(screen, text)),
        inTask: () => tasks.push(log.task('task', () => [spinners.push(spin(screen, text)), ended][1])),
        update: () => Object.assign(spinners[index] ?? {}, { text }),
        succeed: () => spinners.splice(index, 1)[0]?.succeed(line()),
        stop: () => spinners.splice(index, 1)[0]?.stop(),
        log: () => log.info(line()),
        handle: () => log.infoHandle(line()),
        foreign: () => screen.write(`${line()}\n`),
        tick: () => tick(),
        widen: () => resize(columns, screen.rows),
        heighten: () => resize(screen.columns, rows),
      })[name]();
      expect(screen.fitToDieIn).toBe(true);
    }
    for (const spinner of spinners) spinner.stop();
    end();
    await Promise.all(tasks);
    tick(2);
    return { screen, expected, unreachable };
  }

  test.each([
    ['at any size', STEPS],
    ['after resizes', [...STEPS, 'widen', 'heighten']],
  ])('never erase a line or leave a stale one, %s', (_name, names) => {
    const steps = fc.array(step(...names), { maxLength: 30, size: 'max' });
    const property = fc.asyncProperty(fc.record({ columns, rows }), steps, async (size, steps) => {
      vi.useRealTimers();
      const { screen, expected, unreachable } = await play(size, steps);
      const text = screen.text.replace(/\s/g, '');
      for (const line of expected) expect(text, screen.text).toContain(line);
      if (!unreachable) expect(screen.text).not.toMatch(STALE);
    });
    return fc.assert(property, { seed: Number(process.env.SEED ?? 1), numRuns: Number(process.env.RUNS ?? 100) });
  });
});
