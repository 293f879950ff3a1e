import { beforeEach, expect, test, vi } from 'vitest';
import { onPipe, times } from '../support/loggers';

beforeEach(() => {
  vi.useFakeTimers();
});

test('a spinner prints its start and its result, and leaves no timer', () => {
  const { log, pipe } = onPipe();
  const [first, second, third] = [log.spinner('build', {}), log.spinner('test...'), log.spinner('lint')];
  second.error('test failed');
  first.withField('n', 1).success();
  third.stop();
  expect(pipe.lines).toEqual([
    '• build…',
    '• test...',
    '• lint…',
    '✗ test failed',
    '• build… (n=1)',
    '• build (n=1)',
  ]);
  expect(vi.getTimerCount()).toBe(0);
});

test('updates print for the first few changes, then every 5 s, and never the same line twice in a row', () => {
  const { log, pipe } = onPipe();
  const spinner = log.spinner('start');
  spinner.updateMessage('start');
  for (let second = 0; second < 12; second++) {
    spinner.updateMessage(`at ${second}`).updateMessage(`at ${second}`);
    vi.advanceTimersByTime(1000);
  }
  spinner.success('end');
  vi.advanceTimersByTime(10_000);
  expect(pipe.lines).toEqual([
    '• start…',
    '• at 0…',
    '• at 1…',
    '• at 2…',
    '• at 6…',
    '• at 11…',
    '• end (duration=12s)',
  ]);
});

test("a handle's outcomes and level changes always print, and its last update prints after the interval", () => {
  const { log, pipe } = onPipe({ progressBarWidth: 5 });
  const handle = log.infoHandle('file');
  times(90, (n) => handle.progress(n, 100));
  vi.advanceTimersByTime(5000);
  handle.updateLevel('warn').error().success();
  expect(pipe.lines).toEqual(['• file', '• file [====>] 90%', '⚠ file [====>] 90%', '✗ file', '• file']);
});

test('a bar prints figures every 5 s, including steps that advance() did not report', () => {
  const { log, pipe } = onPipe();
  const bar = log.progress('copy', { total: 100, unit: 'files' });
  times(20, () => bar.advance());
  vi.advanceTimersByTime(4900);
  expect(pipe.lines).toEqual(['• copy…']);
  vi.advanceTimersByTime(100);
  expect(pipe.lines).toEqual(['• copy…', '• copy… 20% 20/100 files 2.9 files/s ETA 27s']);
});

test('a quick bar prints only its start and its result', async () => {
  const { log, pipe } = onPipe();
  const bar = log.progress('webpack', { total: 100, unit: '%' });
  times(100, (n) => [bar.setPosition(n).updateMessage(`module ${n}`), vi.advanceTimersByTime(25)]);
  bar.success('built');
  await log.task('checksum', (task) => task.setTotal(100).advance(45).advance(55));
  expect(pipe.lines).toEqual(['• webpack…', '• built', '• checksum…', '• checksum']);
});

test("a bar's new message is printed before a later line, and without figures", () => {
  const { log, pipe } = onPipe();
  log.progress('copy', { total: 100 }).advance(5).updateMessage('copy b');
  log.info('line');
  expect(pipe.lines).toEqual(['• copy…', '• copy b…', '• line']);
});

test('after 30 s of silence one line names what is still running', () => {
  const { log, pipe } = onPipe();
  log.spinner('upload');
  vi.advanceTimersByTime(20_000);
  log.spinner('scan');
  vi.advanceTimersByTime(29_000);
  expect(pipe.lines).toHaveLength(2);
  vi.advanceTimersByTime(20_000);
  expect(pipe.lines.slice(2)).toEqual(['• still running: upload (50s), scan (30s)']);
});

test.each([
  ['a line', (log) => log.info('done'), '• done'],
  ['a start', (log) => log.spinner('next'), '• next…'],
])('a throttled update is printed before %s', (_name, act, line) => {
  const { log, pipe } = onPipe();
  const handle = log.infoHandle('0');
  times(5, (n) => handle.updateMessage(`${n}`));
  act(log);
  vi.advanceTimersByTime(10_000);
  expect(pipe.lines).toEqual(['• 0', '• 1', '• 2', '• 3', '• 5', line]);
});

test('a delayed spinner prints its start only after the delay, and a paused one prints changes on resume', () => {
  const { log, pipe } = onPipe();
  log.spinner('quick', { delay: 200 }).success();
  const slow = log.spinner('slow', { delay: 200 });
  vi.advanceTimersByTime(200);
  slow.pause().updateMessage('changed');
  expect(pipe.lines).toEqual(['• quick', '• slow…']);
  slow.resume();
  expect(pipe.lines.at(-1)).toBe('• changed…');
});
