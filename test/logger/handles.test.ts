import { describe, expect, test, vi } from 'vitest';
import { chain, HandleGroup } from '../../src';
import { onScreen, tick, times } from '../support/loggers';

describe('a handle', () => {
  test('changes in place, also after an outcome and with lines under it', () => {
    const { log, screen } = onScreen({ specialBullets: true });
    const handle = log.infoHandle('starting', { id: 1 });
    log.info('between');
    handle.success('up');
    expect(screen.all).toEqual(['✓ up (id=1)', '• between']);
    handle.update('warn', 'slow\nvery').withField('ms', 900);
    expect(screen.all).toEqual(['⚠ slow', '  very (id=1, ms=900)', '• between']);
    handle.error('down');
    expect(screen.all).toEqual(['✗ down (id=1, ms=900)', '• between']);
  });

  test('takes a bullet and a colour until its next outcome, and can save and restore its state', () => {
    const { log, screen } = onScreen({ color: true });
    const handle = log.warnHandle('m', { a: 1 }).updateBullet('→').updateColor('magenta');
    const state = handle.getState();
    expect(state).toEqual({ level: 'warn', message: 'm', color: 'magenta', bullet: '→', fields: { a: 1 } });
    handle.withFields({ b: 2 }).success('ok');
    expect(screen.styled(0)).toBe('<green>•</> ok <dim>(a=1, b=2)</>');
    const succeeded = handle.getState();
    handle.setState(state);
    expect(screen.styled(0)).toBe('<magenta>→</> m <dim>(a=1)</>');
    handle.setState(succeeded);
    expect([succeeded.level, screen.styled(0)]).toEqual(['info', '<green>•</> ok <dim>(a=1, b=2)</>']);
  });

  test('is hidden while it is below the level', () => {
    const { log, screen } = onScreen();
    const handle = log.debugHandle('quiet').updateMessage('still quiet');
    expect(screen.all).toEqual([]);
    handle.updateLevel('error');
    expect(screen.all).toEqual(['✗ still quiet']);
    handle.updateLevel('debug');
    expect(screen.all).toEqual([]);
  });

  test.each([
    [50, 100, '[==========>         ] 50%'],
    [29, 100, '[=====>              ] 29%'],
    [999, 1000, '[===================>] 99%'],
    [100, 100, '[====================] 100%'],
    [150, 100, '[====================] 100%'],
    [Infinity, 100, '[====================] 100%'],
    ...[0, Number.NaN, Infinity, -5, undefined].map((total) => [5, total, '[>                   ] 0%']),
    ...[-1, Number.NaN].map((current) => [current, 10, '[>                   ] 0%']),
  ])('progress(%s, %s) shows %s until the next outcome', (current, total, bar) => {
    const { log, screen } = onScreen();
    const handle = log.infoHandle('Downloading file...').progress(current, total);
    expect(screen.all).toEqual([`• Downloading file... ${bar}`]);
    handle.success('Downloaded');
    expect(screen.all).toEqual(['• Downloaded']);
  });

  test('clamps the width of its bar to 5–100, and keeps the bar on a narrow terminal', () => {
    const { log, screen } = onScreen({ progressBarWidth: 1, columns: 30 });
    log.infoHandle('a').progress(1, 2);
    log.infoHandle('b').progress(1, 2).setProgressBarWidth(10);
    log.setProgressBarWidth(500);
    log.infoHandle('a message longer than the terminal').progress(1, 2);
    expect(screen.all).toEqual(['• a [==>  ] 50%', '• b [=====>    ] 50%', '• a message longe… [==>  ] 50%']);
  });

  test('pulses every 500 ms and then restores its message', () => {
    const { log, screen } = onScreen();
    log.infoHandle('on').pulse(1700, 'off');
    const seen = times(4, () => [vi.advanceTimersByTime(500), screen.all[0]][1]);
    expect([seen, vi.getTimerCount()]).toEqual([['• off', '• on', '• off', '• on'], 0]);
  });

  test('stops pulsing on an abort or an outcome', () => {
    const { log, screen } = onScreen();
    const controller = new AbortController();
    log.infoHandle('aborted').pulse(9000, 'x', { signal: controller.signal });
    const finished = log.infoHandle('finished').pulse(9000, 'x');
    vi.advanceTimersByTime(500);
    controller.abort();
    finished.success();
    expect([screen.all, vi.getTimerCount()]).toEqual([['• aborted', '• finished'], 0]);
  });

  test('draws the last of many updates, and then stops the ticker', () => {
    const { log, screen } = onScreen({ progressBarWidth: 5 });
    const handle = log.infoHandle('m');
    times(900, (n) => handle.progress(n, 1000));
    tick();
    expect([screen.all, vi.getTimerCount()]).toEqual([['• m [====>] 90%'], 0]);
  });
});

describe('handles together', () => {
  function three() {
    const { log, screen } = onScreen({ specialBullets: true });
    const handles = [...'abc'].map((name) => log.infoHandle(name));
    screen.writes = [];
    return { screen, handles };
  }

  test('a group has a size, indexes and an iterator', () => {
    const { handles } = three();
    const group = new HandleGroup(handles[0]).add(handles[1]);
    expect([group.size, group.get(1) === handles[1], group.get(2), [...group].length]).toEqual([
      2,
      true,
      undefined,
      2,
    ]);
    expect(group.clear().size).toBe(0);
  });

  test.each([
    [(group) => group.updateAll('warn', 'm'), ['⚠ m', '⚠ m', '⚠ m']],
    [(group) => group.successAll(), ['✓ a', '✓ b', '✓ c']],
    [(group) => group.errorAll('m'), ['✗ m', '✗ m', '✗ m']],
    [(group) => group.updateEach((handle, index) => handle.updateMessage(`#${index}`)), ['• #0', '• #1', '• #2']],
    [(group) => group.updateEach({ 0: { level: 'error' }, 2: { message: 'z' } }), ['✗ a', '• b', '• z']],
  ])('%s is one repaint', (change, lines) => {
    const { screen, handles } = three();
    change(new HandleGroup(...handles));
    expect([screen.all, screen.writes.length]).toEqual([lines, 1]);
  });

  test('each call in a chain is one repaint', () => {
    const { screen, handles } = three();
    chain(handles[0], handles[2]).update('warn', 'm').withField('k', 1).error().success('ok');
    expect([screen.all, screen.writes.length]).toEqual([['✓ ok (k=1)', '• b', '✓ ok (k=1)'], 4]);
  });
});

test.each([
  ['update', (handle) => handle.update('warn', 'cached')],
  ['updateAll', (handle) => new HandleGroup(handle).updateAll('warn', 'cached')],
  ['updateEach', (handle) => new HandleGroup(handle).updateEach([{ level: 'warn', message: 'cached' }])],
])('%s clears the bar', (_name, update) => {
  const { log, screen } = onScreen();
  update(log.infoHandle('file').progress(1, 2));
  expect([screen.all, log.snapshot()]).toEqual([['⚠ cached'], []]);
});
