import { expect, test } from 'vitest';
import { heightAt, Painter } from '../../src/terminal/drawing/painter';
import { Screen } from '../support/screen';

const running = (text) => ({ text, clipped: true });
const finished = (text) => ({ text, clipped: false });

/** A painter on an emulated terminal. `draw` paints a frame and returns what was written. */
function createPainter({ columns = 10, rows = 8, known = true } = {}) {
  const size = { columns, rows, known };
  const screen = new Screen(columns, rows);
  const painter = new Painter(false);
  const draw = (...lines) => {
    screen.write(painter.paint({ lines, retired: 0 }, size));
    return screen.writes.at(-1);
  };
  return { screen, painter, size, draw };
}

test('an unchanged wrapped line is stepped over, and stays one line for the terminal', () => {
  const { screen, draw } = createPainter();
  const long = finished('a line that takes 3 rows');
  draw(running('1 above'), long, running('1 below'));
  expect(draw(running('2 above'), long, running('2 below'))).not.toContain('line');
  expect(screen.lines).toEqual(['2 above', long.text, '2 below']);
});

test('a wrapped line that becomes a short one leaves no row behind', () => {
  const { screen, draw } = createPainter();
  draw(finished('a line that takes 3 rows'), running('below'));
  draw(running('short'), running('below'));
  expect(screen.all).toEqual(['short', 'below']);
});

test.each([
  ['another width', 'ab text', 'a text', 'a text'],
  ['a colour that goes on after it', '\x1b[31ma text\x1b[39m', '\x1b[32ma text\x1b[39m', '<green>a text</>'],
  ['a width that terminals differ on', 'ab text', '❤\ufe0f text', '❤\ufe0f text'],
])('a line is rewritten whole if its new first word has %s', (_name, before, after, shown) => {
  const { screen, draw } = createPainter();
  draw(running(before));
  draw(running(after));
  expect(screen.styled(0)).toBe(shown);
});

test('spinners below each other close their colour only once in a frame', () => {
  const { screen, draw } = createPainter();
  const frame = (glyph) => ['a', 'b', 'c'].map((name) => running(`\x1b[36m${glyph}\x1b[39m ${name}`));
  draw(...frame('-'));
  expect(draw(...frame('+')).split('\x1b[39m')).toHaveLength(2);
  expect([screen.styled(1), screen.fitToDieIn]).toEqual(['<cyan>+</> b', true]);
});

test('the echo of a typed key is erased when a line is added', () => {
  const { screen, draw } = createPainter();
  draw(running('first'));
  screen.write('typed');
  draw(running('first'), running('new'));
  expect(screen.all).toEqual(['first', 'new']);
});

test('no empty row appears above the first line if the width is a guess, and too large', () => {
  const { screen, size, draw } = createPainter({ known: false });
  size.columns = 80;
  draw(running('first'));
  expect(screen.all).toEqual(['first']);
});

test('a terminal that gets narrower and taller at once is rewritten only within its old height', () => {
  const { painter, size, draw } = createPainter({ rows: 4 });
  draw(running('0123456789'), running('0123456789'));
  expect(painter.resize(size, { columns: 5, rows: 20, known: true }, true)).toBe(1);
});

test('a line that is much taller than the screen is not measured', () => {
  const size = { columns: 10, rows: 2, known: true };
  expect([1000, 2000].map((length) => heightAt(finished('x'.repeat(length)), size))).toEqual([100, Infinity]);
});
