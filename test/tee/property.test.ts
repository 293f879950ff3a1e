import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { UpdatableLogger } from '../../src';
import * as child from '../../src/commands/child';
import { dashboard } from '../../src/dashboard';
import { createPipe, pass, sleep } from '../support/loggers';
import { Screen } from '../support/screen';

const level = fc.constantFrom('debug', 'info', 'warn', 'error');
const ms = fc.constantFrom(0, 7, 90, 600, 11_000);
const sometimes = (arbitrary) => fc.option(arbitrary, { nil: undefined, freq: 2 });
const actionOf = (kind, parts = {}) => fc.record({ kind: fc.constant(kind), ms, fails: fc.boolean(), ...parts });
const { scene } = fc.letrec((tie) => ({
  scene: fc.array(tie('action'), { maxLength: 4 }),
  action: fc.oneof(
    { maxDepth: 3 },
    fc.oneof(
      actionOf('line', { level }),
      actionOf('handle', { level }),
      actionOf('spinner', { delay: sometimes(ms) }),
      actionOf('bar'),
      actionOf('command', { retries: fc.nat(1) }),
    ),
    actionOf('step', { inside: tie('scene') }),
    actionOf('together', { inside: tie('scene') }),
    actionOf('list', { inside: tie('scene') }),
    actionOf('task', {
      inside: tie('scene'),
      options: fc.record({ retries: fc.nat(1), transient: fc.boolean(), collapse: fc.boolean() }),
      grouped: fc.boolean(),
    }),
  ),
}));

const DISPLAYS = {
  terminal: () => ({ stream: new Screen(70, 8) }),
  dashboard: () => ({ stream: new Screen(70, 12), renderer: dashboard() }),
  pipe: () => ({ stream: createPipe() }),
  github: () => ({ stream: createPipe(), ci: 'github' }),
  json: () => ({ stream: createPipe(), renderer: 'json' }),
  silent: () => ({ stream: createPipe(), renderer: 'silent' }),
};

const errorFor = (name) =>
  Object.assign(new TypeError(`${name} broke`), { stack: `TypeError\n    at run (/app/${name}.js:1:1)`, port: 80 });

/** Stands in for processes, on the fake clock. Each prints a line, and a question that it finishes only at its end. */
function fakeProcesses() {
  vi.spyOn(child, 'runProgram').mockImplementation(async ({ command, args: [takes, exitCode] }, onData) => {
    onData('stdout', Buffer.from(`\x1b[32m${command} starts\x1b[0m\ngo on? `));
    await sleep(Number(takes));
    onData('stdout', Buffer.from('yes\n'));
    return { exitCode: Number(exitCode), signal: null };
  });
}

async function act(log, { kind, ms, fails, level, inside, ...more }, name, groups) {
  const error = fails ? errorFor(name) : undefined;
  const inner = (inside ?? []).map((each, index) => () => act(log, each, `${name}${index}`, groups));
  const inTurn = async () => {
    for (const each of inner) await each();
    await sleep(ms);
  };
  const ignore = () => {};
  if (kind === 'line') log[level](`\x1b[1m${name}\x1b[0m`, { n: 1 }, error);
  else if (kind === 'together') await Promise.all(inner.map((each) => each()));
  else if (kind === 'command')
    await log.exec(name, [String(ms), fails ? '1' : '0'], { retries: more.retries, retryDelay: 1 }).catch(ignore);
  else if (kind === 'list') {
    const items = inner.map((run, index) => ({ title: `${name} item ${index}`, run }));
    await log.tasks(items, { concurrency: 2 });
  } else if (kind === 'step') {
    const done = log.step(name);
    await inTurn();
    error ? done.fail(error) : done();
  } else if (kind === 'task') {
    const work = async (task) => {
      task.note('begun', error);
      await inTurn();
      if (error) throw error;
    };
    await log.task(name, work, { ...more.options, grouped: groups && more.grouped, retryDelay: 1 }).catch(ignore);
  } else {
    const row =
      kind === 'handle'
        ? log[`${level}Handle`](name)
        : kind === 'bar'
          ? log.progress(name, { total: 50 })
          : log.spinner(name, more);
    // Of two steps in one millisecond, the second is first seen by whoever looks next.
    for (let step = 0; step < 3; step++) await sleep(ms).then(() => row.advance?.().advance(9));
    row.withField('late', true);
    error ? row.error(name, error) : row.success();
  }
}

/** Plays the scene, and returns the bytes of the screen, the summary, and the lines of the tee before that summary. */
async function play(actions, options, { teeLevel, groups = true } = {}) {
  vi.useRealTimers();
  vi.useFakeTimers({
    now: 1e12,
    toFake: ['setTimeout', 'clearTimeout', 'setInterval', 'clearInterval', 'Date', 'performance'],
  });
  fakeProcesses();
  const { stream } = options;
  const log = new UpdatableLogger(options);
  const file = createPipe();
  log.error('start');
  const before = stream.lines.length;
  const stop = teeLevel && log.tee(file, { level: teeLevel });
  let isOver = false;
  const playing = act(log, { kind: 'step', ms: 0, inside: actions }, 'a', groups).finally(() => {
    isOver = true;
  });
  while (!isOver) await pass(5000);
  await playing;
  const lines = { screen: stream.lines.slice(before), file: file.lines };
  const summary = log.summary();
  await pass(1000);
  stop?.();
  // Ids count on from run to run, so they are compared as distances from the first.
  const text = stream.writes?.join('') ?? stream.text;
  const first = Number(/"id":(\d+)/.exec(text)?.[1]);
  const bytes = text.replace(/"(id|parent)":(\d+)/g, (_, key, id) => `"${key}":${id - first}`);
  return { bytes, summary, lines, timers: vi.getTimerCount() };
}

const settings = fc.record({
  level,
  teeLevel: level,
  display: fc.constantFrom(...Object.keys(DISPLAYS)),
  maxDepth: sometimes(fc.nat(1)),
  theme: fc.constantFrom('default', 'goreleaser'),
});
const runs = { seed: Number(process.env.SEED ?? 1), numRuns: Number(process.env.RUNS ?? 60) };

test('the screen and the summary are the same with and without a tee', async () => {
  const property = fc.asyncProperty(scene, settings, async (actions, { display, teeLevel, ...options }) => {
    const alone = await play(actions, { ...DISPLAYS[display](), ...options });
    const teed = await play(actions, { ...DISPLAYS[display](), ...options }, { teeLevel });
    expect({ ...teed, lines: undefined }).toEqual({ ...alone, lines: undefined });
  });
  await fc.assert(property, runs);
});

test("the file has what a plain logger at the file's level shows, whatever the screen is", async () => {
  // How often a bar is looked at changes its rate a little.
  const withoutRate = (line) => line.replace(/ [\d.]+\/(s|min|h)( ETA \w+)?/, '');
  const property = fc.asyncProperty(scene, settings, async (actions, { display, teeLevel, ...options }) => {
    const { file } = (await play(actions, { ...DISPLAYS[display](), ...options }, { teeLevel })).lines;
    const plain = { stream: createPipe(), level: teeLevel, theme: options.theme, specialBullets: true };
    const { screen } = (await play(actions, plain, { groups: false })).lines;
    expect(file.filter((line) => !/^2001-09-09T\d\d:\d\d:\d\d\.\d{3}Z /.test(line))).toEqual([]);
    expect(file.map((line) => withoutRate(line.slice(25)))).toEqual(screen.map(withoutRate));
  });
  await fc.assert(property, runs);
});
