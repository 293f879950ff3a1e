// Makes the same calls on the drop-in and on the real ora, and compares the results.
import { clearLine, cursorTo, moveCursor } from 'node:readline';
import { stripVTControlCharacters } from 'node:util';
import fc from 'fast-check';
import realOra, * as real from 'ora';
import { expect, test, vi } from 'vitest';
import ora, * as ours from '../../src/ora';
import { createPipe } from '../support/loggers';
import { Screen } from '../support/screen';

const text = fc.constantFrom('', 'work', 'more work', '日本 🎉', 'two\nlines', 'ends\n', 'x'.repeat(70), undefined);
const affix = fc.constantFrom(
  '',
  '[a]',
  () => '(fn)',
  () => '',
  undefined,
);
const SETTINGS = {
  text,
  prefixText: affix,
  suffixText: affix,
  indent: fc.nat(3),
  color: fc.constantFrom('red', false, undefined),
  spinner: fc.constantFrom('line', 'dots', { frames: ['+', 'x'], interval: 100 }),
  isSilent: fc.constantFrom(false, false, true),
};
const persisted = fc.record({
  symbol: fc.constantFrom('', '→', undefined),
  text,
  prefixText: affix,
  suffixText: affix,
});
const call = fc.oneof(
  {
    weight: 4,
    arbitrary: fc.tuple(fc.constantFrom('start', 'start', 'start', 'succeed', 'fail', 'warn', 'info'), text),
  },
  { weight: 2, arbitrary: fc.tuple(fc.constantFrom('stop', 'clear', 'render', 'wait', 'print')) },
  fc.tuple(fc.constant('stopAndPersist'), fc.option(persisted, { nil: undefined })),
  {
    weight: 3,
    arbitrary: fc.oneof(...Object.entries(SETTINGS).map((entry) => fc.tuple(fc.constant(entry[0]), entry[1]))),
  },
);

function terminal() {
  const screen = new Screen(60, 20);
  for (const move of [clearLine, cursorTo, moveCursor]) screen[move.name] = (...args) => move(screen, ...args);
  return screen;
}

function play(create, stream, options, calls) {
  const spinner = create({ ...options, stream, hideCursor: false });
  const states = calls.map(([name, argument]) => {
    if (name === 'wait') vi.advanceTimersByTime(250);
    else if (name in SETTINGS) spinner[name] = argument;
    // ora moves its line out of the way of other writes only while it spins.
    else if (name === 'print') [spinner.isSpinning || spinner.stop(), stream.write('printed\n')];
    else spinner[name](argument);
    const { text, indent, color, interval, isSpinning, isEnabled, isSilent, spinner: frames } = spinner;
    return { text, indent, color, interval, isSpinning, isEnabled, isSilent, frames };
  });
  spinner.stop();
  return [states, stream.all ?? stream.text, stripVTControlCharacters(spinner.frame())];
}

test.each([
  ['the same final screen', terminal],
  ['the same text in a pipe', createPipe],
])('any calls give %s, and the same state', (_name, open) => {
  vi.useFakeTimers();
  const property = fc.property(
    fc.record(SETTINGS, { requiredKeys: [] }),
    fc.array(call, { maxLength: 25, size: 'max' }),
    (options, calls) => {
      expect(play(ora, open(), options, calls)).toEqual(play(realOra, open(), options, calls));
      expect(vi.getTimerCount()).toBe(0);
    },
  );
  fc.assert(property, { seed: Number(process.env.SEED ?? 1), numRuns: Number(process.env.RUNS ?? 300) });
});

test('a spinning line is the same too', () => {
  const options = { text: 'two\nlines', prefixText: () => '[a]', suffixText: 'end', indent: 2, hideCursor: false };
  const [mine, theirs] = [ora, realOra].map((create) => {
    const stream = terminal();
    const spinner = create({ ...options, stream }).start();
    stream.write('printed\n');
    const { all } = stream;
    spinner.stop();
    return all;
  });
  expect([mine, theirs]).toEqual(Array(2).fill(['printed', '  [a] ⠋ two', 'lines end']));
});

const outcomeOf = (action) =>
  Promise.resolve()
    .then(action)
    .catch((error) => `${error.name}: ${error.message.split('. ', 1)[0]}`);

test.each([
  ...[
    { interval: 0 },
    { interval: 1.5 },
    { indent: -1 },
    { indent: '2' },
    { color: 'pink' },
    { spinner: 'default' },
    { spinner: null },
  ].map((options) => (library) => library.default(options)),
  (library) => library.default({ spinner: { frames: [] } }),
  (library) => library.default({ spinner: { frames: ['a'], interval: -1 } }),
  (library) => Object.assign(library.default(), { isEnabled: 1 }),
  (library) => Object.assign(library.default(), { isSilent: undefined }),
  (library) => library.oraPromise('text'),
])('wrong argument %# is refused as ora refuses it', async (act) => {
  const refusal = await outcomeOf(() => act(real));
  expect(refusal).toMatch(/Error: /);
  expect(await outcomeOf(() => act(ours))).toBe(refusal);
});

const broken = () => {
  throw new Error('broken');
};

test.each([
  [() => Promise.resolve(1), {}],
  [() => async (spinner) => Object.assign(spinner, { text: 'new' }).text, { successSymbol: '→' }],
  [() => Promise.resolve(2), { successText: (result) => `got ${result}` }],
  [() => Promise.resolve(3), { successText: broken }],
  [() => Promise.reject(new Error('no')), { failText: (error) => error.message, failSymbol: '' }],
  [() => () => Promise.reject(new Error('no')), { failText: broken }],
])('oraPromise %# ends as it does in ora', async (action, options) => {
  const run = async ({ oraPromise }) => {
    const stream = terminal();
    return [
      await outcomeOf(() => oraPromise(action(), { ...options, text: 'work', stream, hideCursor: false })),
      stream.all,
    ];
  };
  expect(await run(ours)).toEqual(await run(real));
});

test("it has all of ora's exports and members", () => {
  const members = (spinner) => Object.getOwnPropertyNames(Object.getPrototypeOf(spinner));
  expect(Object.keys(ours)).toEqual(expect.arrayContaining(Object.keys(real)));
  expect(members(ora())).toEqual(expect.arrayContaining(members(realOra())));
  expect(ours.spinners).toEqual(real.spinners);
});
