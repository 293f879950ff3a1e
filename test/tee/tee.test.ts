import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Readable, Writable } from 'node:stream';
import { pathToFileURL } from 'node:url';
import { describe, expect, test, vi } from 'vitest';
import { createPipe, onPipe, onScreen, pass } from '../support/loggers';
import { scratch } from '../support/process';
import { failure, node, raise, settled } from '../support/tasks';
import { linesIn, withoutTimes } from '../support/tee';

const newPath = (name = 'run.log') => join(scratch(), name);

test('a file gets debug lines with times and special bullets, and no colour, while the screen stays at info', () => {
  const { log, screen } = onScreen({ color: true, bullets: { success: '+' }, timestamps: false });
  vi.setSystemTime(new Date('2030-01-02T03:04:05.678Z'));
  const path = newPath('logs/deep/run.log');
  const stop = log.tee(path);
  log.debug('two\nlines');
  log.success('\x1b[32mgreen\x1b[0m');
  stop();
  stop();
  log.info('after');
  expect(readFileSync(path, 'utf8')).toBe(
    '2030-01-02T03:04:05.678Z ○ two\n2030-01-02T03:04:05.678Z   lines\n2030-01-02T03:04:05.678Z ✓ green\n',
  );
  expect(screen.all).toEqual(['+ green', '• after']);
});

test('a task that the screen hides labels its lines there, and indents them in the file', async () => {
  const { log, pipe } = onPipe({ level: 'warn', ci: 'github', color: false });
  const file = createPipe();
  log.tee(file);
  await log.task('build', () => log.warn('w'));
  expect(pipe.lines).toEqual(['::warning::[build] w']);
  expect(withoutTimes(file.lines)).toEqual(['• build…', '  ⚠ w', '✓ build']);
});

test('a file is appended to, and may be given as a URL', () => {
  const path = newPath('a b.log');
  writeFileSync(path, 'earlier\n');
  for (const target of [pathToFileURL(path), pathToFileURL(path).href]) {
    const { log } = onPipe();
    const stop = log.tee(target);
    log.info('line');
    stop();
  }
  expect(linesIn(path)).toEqual(['earlier', '• line', '• line']);
});

test('enabled() counts a tee, and getLevel() does not', () => {
  const { log } = onPipe({ renderer: 'silent', level: 'warn' });
  const stop = log.tee(createPipe(), { level: 'info' });
  const enabled = () => ['debug', 'info', 'error'].map((level) => log.enabled(level));
  expect([log.getLevel(), ...enabled()]).toEqual(['warn', false, true, true]);
  stop();
  expect(enabled()).toEqual([false, false, false]);
});

test('it covers the other loggers on the stream, and no subscriber gets more', () => {
  const { log, pipe } = onPipe();
  const [file, heard] = [createPipe(), []];
  log.subscribe(({ message }) => heard.push(message));
  log.withField('a', 1).tee(file);
  onPipe({ stream: pipe, level: 'error' }).log.info('other');
  onPipe().log.info('elsewhere');
  log.debug('quiet');
  expect([withoutTimes(file.lines), heard]).toEqual([['• other', '○ quiet'], []]);
});

test('it moves with the logger, and a running row still ends in it', () => {
  const { log, pipe } = onPipe();
  const file = createPipe();
  log.withField('a', 1).tee(file);
  const spinner = log.spinner('moving');
  log.configure({ stream: createPipe() });
  onPipe({ stream: pipe }).log.info('left behind');
  log.info('moved');
  spinner.success();
  expect(withoutTimes(file.lines)).toEqual(['• moving…', '• moved', '✓ moving']);
});

test('started inside a task it names that task, and stopped there it leaves no timer', async () => {
  vi.useFakeTimers();
  const { log } = onPipe({ renderer: 'silent' });
  const file = createPipe();
  await log.task('build', () => {
    const stop = log.tee(file);
    const handle = log.infoHandle('files');
    for (let count = 1; count <= 9; count++) handle.updateMessage(`${count} files`);
    log.progress('bar', { total: 2 }).advance();
    handle.updateMessage('all files');
    stop();
    expect(vi.getTimerCount()).toBe(0);
  });
  await pass(60_000);
  expect(withoutTimes(file.lines).slice(-3)).toEqual([
    '• [build] 9 files',
    '• [build] bar…',
    '• [build] all files',
  ]);
});

test('JSON in a tee can be attached, and has what the screen left out', async () => {
  const { log } = onPipe({ level: 'error' });
  const file = createPipe();
  log.tee(file, { renderer: 'json', level: 'info' });
  await log.task('build', () => [log.debug('no'), log.info('yes')]);
  const replayed = onPipe();
  await replayed.log.attach(Readable.from([file.text]));
  expect(replayed.pipe.lines).toEqual(['• build…', '  • yes', '• build']);
});

test("every line of a command is in the file as it comes, and secrets in it or in an error's properties are not", async () => {
  const { log, pipe } = onPipe({ redact: 'hunter2' });
  const file = createPipe();
  log.tee(file);
  await node(log, 'console.log("key hunter2"); console.log("::add-mask::late-one"); console.log("late-one")', {
    grouped: true,
    output: 'tail',
  });
  log.error(Object.assign(new Error('denied'), { body: 'for hunter2' }));
  expect(pipe.lines).toEqual(['• run', '✗ denied']);
  expect(withoutTimes(file.lines).slice(0, 5)).toEqual(['• run…', '  │ key ***', '  │ ***', '✓ run', '✗ denied']);
  expect(file.text).toMatch(/│ Error: denied\n.*tee\.test\.ts.*body.*for \*\*\*/s);
  expect(file.text).not.toMatch(/hunter2|late-one/);
});

test("a command's empty lines are in the file too, each with its time", async () => {
  const { log } = onPipe();
  const file = createPipe();
  log.tee(file);
  await node(log, 'console.log("\\none\\n\\ntwo\\n")');
  expect(file.lines.map((line) => line.slice(25))).toEqual([
    '• run…',
    '  │',
    '  │ one',
    '  │',
    '  │ two',
    '  │',
    '✓ run',
  ]);
});

test('a tee that starts while a command runs gets its further lines', async () => {
  const { log } = onPipe();
  const file = createPipe();
  const onLine = (line) => line === 'one' && log.tee(file);
  await node(log, 'console.log("one"); setTimeout(() => console.log("two"), 100)', { onLine });
  expect(file.text).toMatch(/│ (\[run\] )?two\n.*✓ run\n$/s);
});

test('only a failed summary names the file, and only on the screen', async () => {
  const { log, pipe } = onPipe();
  const path = newPath();
  const stop = log.tee(path);
  log.summary('first');
  await failure(log.task('build', () => raise(new Error('no'))));
  log.summary('second');
  stop();
  expect(pipe.lines.filter((line) => line.includes(path))).toEqual([`  log file: ${path}`]);
  expect(pipe.lines.at(-1)).toContain(path);
  expect(linesIn(path).slice(-2)).toEqual([expect.stringMatching(/^✗ second failed/), '  ✗ build (error=no)']);
});

describe('on a bad day', () => {
  test.each([
    [() => [scratch()], /EISDIR/],
    [() => [join(import.meta.filename, 'run.log')], /ENOTDIR|EEXIST/],
    [() => [''], /Invalid destination/],
    [() => [undefined], /Invalid destination/],
    [() => [newPath(), { level: 'all' }], /Invalid level/],
    [() => [newPath(), { renderer: 'live' }], /Invalid tee renderer/],
  ])('%s throws', (args, message) => {
    const { log } = onPipe();
    expect(() => log.tee(...args())).toThrow(message);
    expect(log.enabled('debug')).toBe(false);
  });

  test.runIf(existsSync('/dev/full'))(
    'a full disk warns once, and the summary does not point to the file',
    async () => {
      vi.useFakeTimers();
      const { log, pipe } = onPipe();
      const stop = log.tee('/dev/full');
      log.info('one');
      await settled(log.task('two', () => raise('no')));
      log.summary();
      stop();
      expect(pipe.lines).toEqual([
        '• one',
        '⚠ the log in /dev/full is incomplete, because writing failed: ENOSPC: no space left on device, write',
        '• two…',
        '✗ two (error=no)',
        expect.stringMatching(/^✗ run failed/),
        '  ✗ two (error=no)',
      ]);
    },
  );

  test.each([
    ['throws', () => ({ write: () => raise(new Error('closed')) })],
    ['emits an error', () => new Writable({ write: (_chunk, _encoding, done) => done(new Error('closed')) })],
  ])('a stream that %s warns once', async (_how, create) => {
    const { log, pipe } = onPipe();
    log.tee(create());
    log.debug('one');
    await new Promise(setImmediate);
    log.info('two');
    expect(pipe.lines).toEqual(['⚠ the log in a stream is incomplete, because writing failed: closed', '• two']);
  });

  test.runIf(existsSync('/proc/self/fd'))('stopping closes the file', () => {
    const { log } = onPipe();
    const path = newPath();
    const count = readdirSync('/proc/self/fd').length;
    for (let turn = 0; turn < 50; turn++) log.tee(path)();
    expect(readdirSync('/proc/self/fd').length).toBeLessThan(count + 10);
  });
});

test('a file that is given twice gets each line once, at the lower level, until both are stopped', () => {
  const { log } = onPipe();
  const path = newPath();
  const stopInfo = log.tee(path, { level: 'info' });
  const spinner = log.spinner('running');
  const stopDebug = log.tee(pathToFileURL(path));
  log.debug('one');
  spinner.success();
  stopDebug();
  log.debug('hidden');
  log.info('two');
  stopInfo();
  log.info('after');
  expect(linesIn(path)).toEqual(['• running…', '○ one', '✓ running', '• two']);
});

test.each([['debug'], [null]])('options that are %s throw an error that names them', (options) => {
  const { log } = onPipe();
  expect(() => log.tee(createPipe(), options)).toThrow(/Invalid tee options/);
});
