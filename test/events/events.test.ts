import { describe, expect, test, vi } from 'vitest';
import { Logger } from '../../src';
import { onPipe, onScreen, times } from '../support/loggers';
import { playScene } from '../support/scene';

function listening(options) {
  const { log, pipe } = onPipe({ renderer: 'silent', ...options });
  const events = [];
  const unsubscribe = log.subscribe((event) => events.push(event));
  return { log, pipe, events, unsubscribe, brief: () => events.map(({ type, message }) => `${type} ${message}`) };
}

describe('events', () => {
  test('are the same for subscribers, the JSON renderer and a renderer of your own', async () => {
    const json = listening({ renderer: 'json' });
    const rendered = [];
    const own = listening({ renderer: { render: (event) => rendered.push(event) } });
    await playScene(json.log);
    await playScene(own.log);
    expect(json.pipe.lines.map((line) => JSON.parse(line))).toStrictEqual(json.events);
    expect([rendered, own.brief(), own.pipe.text]).toEqual([own.events, json.brief(), '']);
  });

  test('hold the whole state of their row', async () => {
    vi.useFakeTimers({ now: 1000 });
    const { log, events } = listening();
    await log.task('task', () => [log.debug('below the level'), log.warn('line', { n: 1, big: 2n })]);
    const [{ id, source }] = events;
    const task = {
      v: 1,
      time: 1000,
      source,
      id,
      parent: null,
      kind: 'task',
      depth: 0,
      level: 'info',
      message: 'task',
      fields: {},
      elapsed: 0,
    };
    expect(events).toEqual([
      { ...task, type: 'start', animation: { frames: [...'⠋⠙⠹⠸⠼⠴⠦⠧⠇⠏'] } },
      {
        v: 1,
        type: 'log',
        time: 1000,
        source,
        id: id + 1,
        parent: id,
        kind: 'line',
        depth: 1,
        level: 'warn',
        message: 'line',
        fields: { n: 1, big: '2' },
      },
      { ...task, type: 'end', outcome: 'success' },
    ]);
  });

  test('are throttled for progress, with the final position delivered, but never for lines and outcomes', () => {
    vi.useFakeTimers();
    const { log, events } = listening();
    const bar = log.progress('bar');
    times(1000, () => [bar.advance(), log.infoHandle('handle').success(), vi.advanceTimersByTime(1)]);
    vi.advanceTimersByTime(200);
    const progress = events.filter(({ kind, type }) => kind === 'progress' && type === 'update');
    expect(progress.length).toBeGreaterThan(5);
    expect(progress.length).toBeLessThan(16);
    expect(progress.at(-1).progress.position).toBe(1000);
    expect(events.filter(({ kind }) => kind === 'handle')).toHaveLength(2000);
  });

  test('stop after unsubscribing, which leaves no timer running', () => {
    vi.useFakeTimers();
    const { log, brief, unsubscribe } = listening();
    const bar = log.progress('bar');
    unsubscribe();
    bar.advance();
    log.info('unheard');
    expect([brief(), vi.getTimerCount()]).toEqual([['start bar'], 0]);
  });

  test('a listener that throws, rejects or logs breaks nothing', () => {
    const { log, screen } = onScreen();
    const seen = [];
    log.subscribe(() => JSON.parse('{'));
    log.subscribe(async () => JSON.parse('{'));
    log.subscribe((event) => log.info(`saw ${event.type}`));
    log.subscribe((event) => seen.push(event.message));
    log.spinner('spinner').success();
    expect(screen.all).toEqual(['• spinner', '• saw start', '• saw end']);
    expect(seen).toEqual(['spinner', 'saw start', 'spinner', 'saw end']);
  });

  test('nothing is formatted when nobody listens', () => {
    const toJSON = vi.fn();
    new Logger({ renderer: 'silent' }).error('line', { value: { toJSON } });
    expect(toJSON).not.toHaveBeenCalled();
  });
});

test('snapshot is the running tree as plain data', async () => {
  const { log } = listening();
  const tree = await log.task('task', () => {
    log.spinner('over').success();
    using _ = log.progress('bar', { total: 4, unit: 'files' }).advance();
    return log.snapshot();
  });
  expect(JSON.parse(JSON.stringify(tree))).toStrictEqual(tree);
  const bar = {
    message: 'bar',
    parent: tree[0].id,
    progress: { position: 1, total: 4, unit: 'files' },
    children: [],
  };
  expect([tree, log.snapshot()]).toMatchObject([[{ message: 'task', children: [bar] }], []]);
});
