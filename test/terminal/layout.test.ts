import { describe, expect, test } from 'vitest';
import { anyFrame, onScreen, tick, times } from '../support/loggers';

describe('a row that would scroll off the top', () => {
  test('moves to the bottom and finishes there', () => {
    const { log, screen } = onScreen({ rows: 4 });
    const spinner = log.spinner('long');
    times(2, (n) => log.info(`line ${n}`));
    expect(screen.all).toEqual(['⠋ long', '• line 1', '• line 2']);
    log.info('line 3');
    log.info('line 4');
    expect(screen.all).toEqual([...times(4, (n) => `• line ${n}`), '⠋ long']);
    spinner.success();
    expect(screen.all).toEqual([...times(4, (n) => `• line ${n}`), '• long']);
  });

  test('leaves its heading above the lines that were indented under it', () => {
    const { log, screen } = onScreen({ rows: 4 });
    const spinner = log.spinner('building');
    log.increasePadding();
    times(4, (n) => log.info(`target ${n}`));
    spinner.success('built');
    expect(screen.all).toEqual(['• building…', ...times(4, (n) => `  • target ${n}`), '• built']);
  });

  test('is printed again at its next update, if it is a handle', () => {
    const { log, screen } = onScreen({ rows: 4 });
    const handle = log.infoHandle('waiting');
    times(3, (n) => log.info(`line ${n}`));
    handle.updateMessage('ready').success('served');
    expect(screen.all).toEqual(['• waiting', '• line 1', '• line 2', '• line 3', '• served']);
  });

  test('moves to the bottom too if it is a handle whose bar is not full', () => {
    const { log, screen } = onScreen({ rows: 3, progressBarWidth: 5 });
    const handle = log.infoHandle('file').progress(1, 5);
    times(3, (n) => log.info(`line ${n}`));
    handle.progress(3, 5);
    expect(screen.all).toEqual(['• line 1', '• line 2', '• line 3', '• file [===> ] 60%']);
  });
});

describe('with more running rows than fit on the terminal', () => {
  test('the first are shown and the rest are counted, and each result is printed once', () => {
    const { log, screen } = onScreen({ rows: 5 });
    const spinners = times(30, (n) => log.spinner(`job ${n}`));
    spinners[1].success();
    spinners[20].error();
    tick();
    expect(anyFrame(screen.all)).toEqual(['• job 2', '✗ job 21', '@ job 1', '@ job 3', '@ job 4', '… and 25 more']);
    for (const spinner of spinners) spinner.success();
    expect(screen.all.map((line) => line.slice(2)).sort()).toEqual(times(30, (n) => `job ${n}`).sort());
  });

  test.each([1, 2])('no line is lost on a terminal of %i rows', (rows) => {
    const { log, screen } = onScreen({ rows });
    const spinners = times(2, (n) => log.spinner(`job ${n}`));
    log.info('line');
    tick();
    for (const spinner of spinners) spinner.success();
    expect(screen.all).toEqual(['• line', '• job 1', '• job 2']);
  });
});

test('a flood of lines is written without redrawing the running rows, which return at the next frame', () => {
  const { log, screen } = onScreen({ rows: 5 });
  log.spinner('working');
  times(1000, (n) => log.info(`line ${n}`));
  expect(screen.writes.at(-1)).toBe('• line 1000\n');
  tick();
  expect(screen.all).toEqual([...times(1000, (n) => `• line ${n}`), '⠙ working']);
});

describe('text wider than the terminal', () => {
  test.each([
    ['abcdefghijklmnop', '⠋ abcdefghi…'],
    ['日本語のテキストです', '⠋ 日本語の…'],
    ['ab🚀🚀🚀🚀🚀🚀', '⠋ ab🚀🚀🚀…'],
    ['e\u0301'.repeat(14), `⠋ ${'e\u0301'.repeat(9)}…`],
    ['한글한글한글'.normalize('NFD'), `⠋ ${'한글한글'.normalize('NFD')}…`],
    ['a\tb\tc', '⠋ a       b…'],
  ])('%s is cut while it runs and whole when it is final', (message, cut) => {
    const { log, screen } = onScreen({ columns: 12 });
    log.info('before');
    const spinner = log.spinner(message);
    const other = log.spinner('other');
    expect(screen.all).toEqual(['• before', cut, '⠋ other']);
    spinner.success();
    tick();
    other.success();
    const squeezed = (lines) => lines.map((line) => line.replace(/\s/g, ''));
    expect(squeezed(screen.lines)).toEqual(squeezed(['• before', `• ${message}`, '• other']));
  });

  test('erases no line where the terminal measures joined emoji differently', () => {
    const family = '👨‍👩‍👧‍👦';
    const { log, screen } = onScreen({ columns: 12 });
    log.info('before');
    const spinner = log.spinner(family.repeat(3));
    log.info(family.repeat(2));
    tick(5);
    spinner.success('done');
    expect(screen.lines.map((line) => line.replace(/\s/g, ''))).toEqual([
      '•before',
      `•${family.repeat(2)}`,
      '•done',
    ]);
  });

  test('closes a colour and a link that are cut in the middle', () => {
    const { log, screen } = onScreen({ columns: 12, color: true });
    log.spinner('\x1b[31m\x1b]8;;https://example.com\x07a long red link\x1b]8;;\x07\x1b[39m');
    expect(screen.styled(0)).toBe('<cyan>⠋</> <red>a long re</>…');
    expect(screen.writes.join('')).toContain('a long re\x1b]8;;\x1b\\');
    expect(screen.fitToDieIn).toBe(true);
  });

  test('with newlines takes several rows, which are erased when it gets shorter', () => {
    const { log, screen } = onScreen();
    const spinner = log.spinner('one\ntwo\rthree');
    log.info('after');
    expect(screen.all).toEqual(['⠋ one', '  two', '  three', '• after']);
    spinner.success('short');
    expect(screen.all).toEqual(['• short', '• after']);
  });
});

test('an unfinished line that was written before the first spinner is not overwritten', () => {
  const { log, screen } = onScreen();
  screen.write('Working... ');
  const spinner = log.spinner('spin');
  tick();
  spinner.success();
  expect(screen.all).toEqual(['Working...', '• spin']);
});
