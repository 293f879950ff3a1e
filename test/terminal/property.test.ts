import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { onScreen, tick } from '../support/loggers';

// Each text begins with a name that no other has, so the screen can be read back line by line.
const filler = fc.constantFrom(
  '',
  ' short',
  ' 日本語のテキスト',
  ' cafe\u0301 🚀',
  ` ${'wide'.repeat(12)}`,
  '\nsecond',
);
const pick = fc.nat(50);
const action = (name, ...parts) => fc.tuple(fc.constant(name), ...parts);

const OWN = [
  action('log', filler),
  action('start', filler),
  action('start', filler),
  action('update', filler, pick),
  action('finish', filler, pick),
  action('stop', filler, pick),
  action('handle', filler),
  action('change', filler, pick),
  action('indent', filler, fc.nat(2)),
  action('tick'),
];
const OTHERS = [action('foreign', filler), action('pieces', filler), action('suspend', filler)];
const RESIZE = action('resize', filler, fc.integer({ min: 10, max: 60 }), fc.integer({ min: 3, max: 14 }));

/** Runs the actions. The model is only this: the texts that must stand in the end, and those that may. */
function play(columns, rows, actions) {
  const { log, screen } = onScreen({ columns, rows, color: true });
  const must = ['history 0'];
  const may = [];
  const spinners = [];
  const handles = [];
  let count = 0;
  // Whether a resize has pushed rows into the scrollback, where no program can erase them.
  let pushed = false;
  screen.write('history 0\n');

  for (const [name, fill = '', first, second] of actions) {
    const text = `${name}${++count}.${fill}`;
    const index = first % spinners.length;
    const steps = {
      log: () => [log.info(text), must.push(text)],
      start: () => spinners.push(log.spinner(text)),
      update: () => spinners[index]?.updateMessage(text),
      finish: () => spinners.splice(index, 1).map((spinner) => [spinner.success(text), must.push(text)]),
      stop: () => spinners.splice(index, 1)[0]?.stop(),
      handle: () => handles.push({ handle: log.infoHandle(text), text }),
      change() {
        const entry = handles[first % handles.length];
        if (!entry) return;
        may.push(entry.text);
        entry.text = text;
        entry.handle[first % 2 ? 'success' : 'updateMessage'](text);
      },
      indent: () => [log.resetPadding(), first > 0 && log.increasePadding()],
      tick: () => tick(),
      foreign: () => [screen.write(`${text}\n`), must.push(text)],
      pieces: () => [screen.write(text), tick(), screen.write(Buffer.from('!\n')), must.push(`${text}!`)],
      // Past the patch, as a child would write.
      suspend: () => [
        log.suspend(() => [Object.getPrototypeOf(screen).write.call(screen, `${text}\n`), tick()]),
        must.push(text),
      ],
      resize() {
        const { baseY } = screen.buffer;
        if (count % 2) screen.resize(first, screen.rows);
        else screen.resize(screen.columns, second);
        pushed ||= screen.buffer.baseY > baseY;
      },
    };
    steps[name]();
    expect(screen.fitToDieIn).toBe(true);
  }
  for (const spinner of spinners) spinner.stop();
  tick(2);
  expect(vi.getTimerCount()).toBe(0);
  return { screen, must: must.concat(handles.map(({ text }) => text)), may, pushed };
}

const squeeze = (text) => text.replace(/[\s•]/g, '');
const NAME = /(?=(?:history|log|start|update|finish|handle|change|foreign|pieces|suspend)\d)/;

function check({ screen, must, may, pushed }) {
  const found = squeeze(screen.text).split(NAME);
  expect(found[0]).toMatch(/^history0/);
  if (pushed) {
    for (const text of must) expect(squeeze(screen.text)).toContain(squeeze(text));
    return;
  }
  for (const text of must)
    expect(
      found.filter((item) => item === squeeze(text)),
      screen.text,
    ).toHaveLength(1);
  const order = found
    .filter((item) => /^(log|foreign|pieces|suspend)/.test(item))
    .map((item) => Number(/\d+/.exec(item)));
  expect(order).toEqual(order.toSorted((a, b) => a - b));
  // All that may stand besides: a handle's earlier state, and the heading of a spinner with lines under it.
  const known = new Set([...must, ...may].map(squeeze));
  expect(found.filter((item) => !known.has(item) && !/^(start|update).*…$/.test(item))).toEqual([]);
  expect(screen.text).not.toMatch(/[⠋⠙⠹⠸⠼⠴⠦⠧⠇⠏]|more/);
}

function holds(kinds) {
  const actions = fc.array(fc.oneof(...kinds), { maxLength: 50, size: 'max' });
  const property = fc.property(
    fc.integer({ min: 10, max: 60 }),
    fc.integer({ min: 3, max: 14 }),
    actions,
    (...given) => {
      vi.useRealTimers();
      check(play(...given));
    },
  );
  fc.assert(property, { seed: Number(process.env.SEED ?? 1), numRuns: Number(process.env.RUNS ?? 200) });
}

test('any interleaving leaves every final line once, no stale frame, and the history intact', () => holds(OWN));

test('no line is lost or repeated among foreign writes and suspends', () => holds([...OWN, ...OTHERS]));

test('no line is lost among resizes, even if one pushes rows into the scrollback', () =>
  holds([...OWN, ...OTHERS, RESIZE]));
