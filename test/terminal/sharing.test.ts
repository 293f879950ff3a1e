import { Writable } from 'node:stream';
import { describe, expect, test, vi } from 'vitest';
import { Logger, UpdatableLogger } from '../../src';
import { TerminalWriter } from '../../src/terminal/sharing/terminal-writer';
import { anyFrame, createPipe, onScreen, tick, times } from '../support/loggers';
import { runPiped } from '../support/process';
import { Screen } from '../support/screen';

describe('others write to the terminal', () => {
  test('whole lines are counted, so the rows above them still change in place', () => {
    const { log, screen } = onScreen({ columns: 20 });
    const handle = log.infoHandle('handle');
    const spinner = log.spinner('spinner');
    screen.write('one\r\n\x1b[31ma line that is long enough to wrap\x1b[0m\n');
    screen.write(Buffer.from('a\tb\n'));
    screen.write('');
    handle.success('updated');
    spinner.success('done');
    expect(screen.lines).toEqual(['• updated', '• done', 'one', 'a line that is long enough to wrap', 'a       b']);
  });

  test('inside a task their lines and ours keep their order, and ours still name their task', async () => {
    const { log, screen } = onScreen();
    const inTurn = async () => {
      log.info('1');
      await null;
      times(2, (n) => [screen.write(`${2 * n}\n`), log.info(`${2 * n + 1}`)]);
    };
    await log.task('alone', inTurn);
    await Promise.all([log.task('a', inTurn), log.task('b', () => null)]);
    expect(screen.all).toEqual([
      ...['• alone', '  • 1', '2', '  • 3', '4', '  • 5'],
      ...['• a', '  • 1', '• b', '2', '  • [a] 3', '4', '  • [a] 5'],
    ]);
  });

  test('their arguments, callback, result and error pass through unchanged', () => {
    const { log, screen } = onScreen();
    const original = vi.spyOn(screen, 'write');
    log.spinner('spinner');
    const [chunk, callback] = [Buffer.from('text\n'), vi.fn()];
    expect(screen.write(chunk, 'utf8', callback)).toBe(true);
    expect(original).toHaveBeenCalledWith(chunk, 'utf8', callback);
    expect(callback).toHaveBeenCalledOnce();
    original.mockReturnValue(false);
    expect(screen.write('more\n')).toBe(false);
    original.mockImplementation(() => {
      throw new Error('theirs');
    });
    expect(() => screen.write('more\n')).toThrow('theirs');
  });

  test('no rows are drawn while a line is written in pieces, even inside a UTF-8 character', () => {
    const { log, screen } = onScreen();
    log.spinner('spinner');
    const bytes = Buffer.from('日本\n');
    screen.write('progress: ');
    tick(3);
    screen.write(bytes.subarray(0, 4));
    tick(3);
    expect(screen.all).toEqual(['progress: 日']);
    screen.write(bytes.subarray(4));
    expect(anyFrame(screen.all)).toEqual(['progress: 日本', '@ spinner']);
  });

  test('our own lines and outcomes do not wait for an unfinished line to end', () => {
    const { log, screen } = onScreen();
    const [first] = [log.spinner('first'), log.spinner('second')];
    screen.write('Name? ');
    log.warn('careful');
    screen.write('more');
    first.success();
    expect(screen.all).toEqual(['Name?', '⚠ careful', 'more', '• first']);
    tick();
    expect(anyFrame(screen.all).at(-1)).toBe('@ second');
  });

  test('after their cursor codes, our rows are drawn again below their output', () => {
    const { log, screen } = onScreen();
    const handle = log.infoHandle('handle');
    const spinner = log.spinner('spinner');
    screen.write('a\nb\n\x1b[1A\x1b[2Kc\n');
    tick();
    handle.success('updated');
    spinner.success();
    expect(screen.all).toEqual(['• handle', 'a', 'c', '• updated', '• spinner']);
  });

  test('two loggers share one coordinator', () => {
    const { log, screen } = onScreen();
    const other = new Logger({ stream: screen, color: false, theme: 'goreleaser' });
    const [first, second] = [log.spinner('a'), other.spinner('b')];
    other.info('line');
    expect(vi.getTimerCount()).toBe(1);
    first.success();
    second.success();
    expect(screen.all).toEqual(['• a', '  • b', '  • line']);
  });
});

describe('patches', () => {
  test('exist only while rows can change', () => {
    const { log, screen } = onScreen({ rows: 3 });
    const patched = () => [Object.hasOwn(screen, 'write'), screen.listenerCount('resize')];
    log.info('line');
    expect(patched()).toEqual([false, 0]);
    const spinner = log.spinner('spinner');
    expect(patched()).toEqual([true, 1]);
    spinner.success();
    expect(patched()).toEqual([false, 0]);
    log.infoHandle('handle');
    expect(patched()).toEqual([true, 1]);
    times(2, () => log.info('line'));
    expect(patched()).toEqual([false, 0]);
  });

  test('stay on between spinners that follow each other fast, and come off at the next frame', () => {
    const { log, screen } = onScreen();
    const wrappers = new Set();
    times(200, () => [log.spinner('spinner').success(), wrappers.add(screen.write)]);
    expect([wrappers.size, Object.hasOwn(screen, 'write')]).toEqual([2, true]);
    screen.write('theirs\n');
    tick();
    expect([Object.hasOwn(screen, 'write'), screen.listenerCount('resize'), vi.getTimerCount()]).toEqual([
      false,
      0,
      0,
    ]);
    expect(screen.all).toEqual([...times(200, () => '• spinner'), 'theirs']);
  });

  test('are not made with intercept: false', () => {
    const { log, screen } = onScreen({ intercept: false });
    log.spinner('spinner');
    expect(Object.hasOwn(screen, 'write')).toBe(false);
  });

  test("come off without removing another library's wrapper", () => {
    const { log, screen } = onScreen();
    const spinner = log.spinner('one');
    const inner = screen.write;
    const theirs = (...args) => inner.apply(screen, args);
    screen.write = theirs;
    spinner.success();
    expect(screen.write).toBe(theirs);
    const next = log.spinner('two');
    screen.write('text\n');
    next.success();
    screen.write = inner;
    log.spinner('three').success();
    expect([screen.all, Object.hasOwn(screen, 'write')]).toEqual([['• one', '• two', 'text', '• three'], false]);
  });
});

describe('suspend', () => {
  const unseen = (screen, text) => Screen.prototype.write.call(screen, text);

  test('takes the rows down, nests, and draws them again below what was printed', async () => {
    const { log, screen } = onScreen();
    log.spinner('spinner');
    const result = await log.suspend(async () => {
      log.suspend(() => unseen(screen, 'inner\n'));
      await null;
      log.spinner('started inside');
      tick(2);
      expect(screen.all).toEqual(['inner']);
      unseen(screen, 'half');
      log.info('our line');
      unseen(screen, 'no newline');
      return 7;
    });
    expect(result).toBe(7);
    expect(anyFrame(screen.all)).toEqual([
      'inner',
      'half',
      '• our line',
      'no newline',
      '@ spinner',
      '@ started inside',
    ]);
  });

  test('survives a throw and a rejection', async () => {
    const { log, screen } = onScreen();
    log.spinner('spinner');
    const fail = () => {
      throw new Error('oops');
    };
    expect(() => log.suspend(fail)).toThrow('oops');
    await expect(log.suspend(async () => fail())).rejects.toThrow('oops');
    expect(screen.all).toEqual(['⠋ spinner']);
  });
});

test('lines that are held for a prompt are written early once they pass 1 MiB, in order', () => {
  const pipe = createPipe();
  const writer = new TerminalWriter(pipe, [pipe]);
  const lines = times(1025, (n) => `${String(n).padEnd(1023)}\n`);
  const endPrompt = writer.openPrompt();
  for (const line of lines.slice(0, -1)) writer.write(line);
  expect(pipe.text).toBe('');
  writer.write(lines.at(-1));
  expect([pipe.text === lines.join(''), pipe.write.name]).toEqual([true, 'write']);
  endPrompt();
});

describe('the terminal changes', () => {
  const TEXT = 'a message of some length';

  function midAnimation() {
    const { log, screen } = onScreen({ columns: 40 });
    screen.write('history\n');
    const spinners = times(2, () => log.spinner(TEXT));
    log.info(TEXT);
    return { screen, finish: () => spinners.map((spinner) => spinner.success('done')) };
  }

  test('no stale row is left when it is narrowed, widened and shortened', () => {
    const { screen, finish } = midAnimation();
    screen.resize(15, 12);
    expect(screen.lines).toEqual(['history', '⠋ a message of…', '⠋ a message of…', `• ${TEXT}`]);
    screen.resize(50, 12);
    screen.resize(50, 4);
    expect(screen.lines).toEqual(['history', `⠋ ${TEXT}`, `⠋ ${TEXT}`, `• ${TEXT}`]);
    finish();
    expect(screen.lines).toEqual(['history', '• done', '• done', `• ${TEXT}`]);
  });

  test.each([
    ['XTERM_VERSION', 'XTerm(390)'],
    ['TERM', 'st-256color'],
  ])('with %s=%s it is known not to reflow, and no history is erased', (name, value) => {
    vi.stubEnv(name, value);
    const { screen, finish } = midAnimation();
    // The emulator cuts lines instead of wrapping them when it takes its host for an old Windows console.
    screen.terminal.options.windowsPty = { backend: 'winpty', buildNumber: 1 };
    screen.resize(15, 12);
    finish();
    expect(screen.all).toEqual(['history', '• done', '• done', '• a message of', 'some length']);
  });

  test('in GNU screen rows are deleted, which clears its marks of wrapped rows', () => {
    vi.stubEnv('STY', '1.pts');
    const { screen, finish } = midAnimation();
    screen.resize(15, 12);
    finish();
    expect(screen.lines).toEqual(['history', '• done', '• done', `• ${TEXT}`]);
    expect(screen.writes.join('')).not.toContain('\x1b[J');
  });

  test('a row with emoji is cut whole without Intl.Segmenter, which kills a Node that has small ICU', async () => {
    const { stdout } = await runPiped(`
      Intl.Segmenter = function () { process.abort(); };
      for (const columns of [6, 7, 9]) {
        let text = '';
        new Logger({ stream: { isTTY: true, columns, write: (more) => (text += more) }, color: false }).spinner('👨‍👩‍👧🇩🇪e\u0301👍🏽 and more').stop();
        console.log(/⠋ (.*…)/.exec(text)[1]);
      }`);
    expect(stdout).toBe('👨‍👩‍👧…\n👨‍👩‍👧🇩🇪…\n👨‍👩‍👧🇩🇪e\u0301…\n');
  });

  test.each([0, undefined, Number.NaN, Infinity, -1])('a size of %s counts as 80 × 24', (size) => {
    const { log, screen } = onScreen({ columns: 100, rows: 30 });
    screen.columns = screen.rows = size;
    const spinner = log.spinner('x'.repeat(90));
    tick();
    expect(screen.all).toEqual([`⠙ ${'x'.repeat(77)}…`]);
    spinner.success();
    expect(screen.all).toEqual([`• ${'x'.repeat(90)}`]);
  });
});

describe('a stream that fails', () => {
  test('by throwing ends the output quietly', () => {
    vi.useFakeTimers();
    const write = vi.fn(() => {
      throw new Error('EIO');
    });
    const log = new UpdatableLogger({ write, isTTY: true });
    const spinner = log.spinner('spinner');
    tick(2);
    log.infoHandle('handle').success();
    spinner.success();
    expect([write.mock.calls.length, spinner.finished]).toEqual([1, true]);
  });

  test('because it has ended still delivers what it had buffered', async () => {
    const chunks = [];
    const stream = new Writable({
      write: (chunk, _encoding, done) => setImmediate(() => done(void chunks.push(`${chunk}`))),
    });
    const log = new Logger(stream);
    times(2, (n) => log.info(`line ${n}`));
    const finished = new Promise((done) => stream.end(done));
    log.info('too late');
    await finished;
    expect(chunks).toEqual(['• line 1\n', '• line 2\n']);
  });

  test('to keep up gets every line and no frames, and then catches up', async () => {
    vi.useFakeTimers();
    const screen = new Screen();
    let resume;
    const write = (chunk, _encoding, done) => {
      screen.write(chunk);
      if (resume === undefined) resume = done;
      else done();
    };
    const stream = Object.assign(new Writable({ write, highWaterMark: 1 }), { isTTY: true });
    const log = new Logger({ stream, color: false });
    const spinner = log.spinner('start');
    const queued = stream.writableLength;
    times(1000, (n) => [spinner.updateMessage(`update ${n}`), tick()]);
    expect(stream.writableLength).toBe(queued);
    log.info('a line');
    resume();
    await vi.advanceTimersByTimeAsync(80);
    expect(anyFrame(screen.all)).toEqual(['@ update 1000 1m20s', '• a line']);
  });
});

describe('modes that stay on between writes', () => {
  test('hideCursor hides it while rows animate, and not during suspend', () => {
    const { log, screen } = onScreen({ hideCursor: true });
    const spinner = log.spinner('spinner');
    const states = [screen.cursorHidden, log.suspend(() => screen.cursorHidden), screen.cursorHidden];
    spinner.success();
    expect([...states, screen.fitToDieIn]).toEqual([true, false, true, true]);
  });

  function taskbarCodes(env, taskbar = true) {
    for (const [name, value] of Object.entries(env)) vi.stubEnv(name, value);
    const { log, screen } = onScreen({ taskbar });
    const codes = [];
    screen.terminal.parser.registerOscHandler(9, (data) => codes.push(data) > 0);
    const spinner = log.spinner('no total');
    const [small, large] = [log.progress('a', { total: 10 }), log.progress('b', { total: 1e6 })];
    small.advance(10).success();
    large.advance(5e5);
    tick();
    large.success();
    spinner.success();
    return codes;
  }

  test('taskbar shows overall progress, and clears it at the end', () => {
    expect(taskbarCodes({ WT_SESSION: 'id' })).toEqual(['4;3;0', '4;1;0', '4;1;50', '4;1;75', '4;3;0', '4;0;0']);
    expect(taskbarCodes({ WT_SESSION: 'id' }, false)).toEqual([]);
  });

  test('taskbar sends its progress again while nothing changes', () => {
    vi.stubEnv('WT_SESSION', 'id');
    const { log, screen } = onScreen({ taskbar: true });
    const codes = [];
    screen.terminal.parser.registerOscHandler(9, (data) => codes.push(data) > 0);
    const bar = log.progress('a', { total: 10, initial: 5 }).pause();
    vi.advanceTimersByTime(14_000);
    bar.success();
    vi.advanceTimersByTime(14_000);
    expect(codes).toEqual(['4;1;50', '4;1;50', '4;1;50', '4;0;0']);
  });

  test.each([
    [{}, false],
    [{ ConEmuANSI: 'ON' }, true],
    [{ TERM_PROGRAM: 'ghostty', TERM_PROGRAM_VERSION: '1.2.3' }, true],
    [{ TERM_PROGRAM: 'ghostty', TERM_PROGRAM_VERSION: '1.1.3' }, false],
    [{ TERM_PROGRAM: 'iTerm.app', TERM_PROGRAM_VERSION: '3.6.10' }, true],
    [{ TERM_PROGRAM: 'iTerm.app', TERM_PROGRAM_VERSION: '3.5.14' }, false],
    [{ KONSOLE_VERSION: '260403' }, true],
    [{ PTYXIS_VERSION: '47.1' }, false],
    [{ TERM: 'xterm-kitty' }, false],
    [{ WT_SESSION: 'id', TMUX: 'socket' }, false],
  ])('taskbar with %j: %s', (env, shown) => {
    expect(taskbarCodes(env).length > 0).toBe(shown);
  });
});
