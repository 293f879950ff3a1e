import { describe, expect, test } from 'vitest';
import { anyFrame, onScreen, pass, tick, times } from '../support/loggers';

const forever = () => new Promise(() => {});
const items = (name, count) => times(count, (n) => ({ title: `${name}${n}`, run: forever }));
/** Pushes all running rows out of the log, to the bottom of the screen. */
const scroll = (log, screen) => times(screen.rows, () => log.info('filler'));
const withoutFiller = (screen) => anyFrame(screen.all).filter((line) => !line.endsWith('filler'));

describe('the heading of a spinner at the bottom', () => {
  function padded(log, padding, action) {
    times(padding, () => log.increasePadding());
    action();
    log.resetPadding();
  }

  test('is not printed for a padded line if a line with less padding has come between', () => {
    const { log, screen } = onScreen({ rows: 4 });
    padded(log, 1, () => [log.spinner('spin'), scroll(log, screen)]);
    padded(log, 1, () => log.spinner('late'));
    log.info('section');
    padded(log, 2, () => log.info('deep'));
    expect(withoutFiller(screen)).toEqual(['• section', '    • deep', '  @ spin', '  @ late']);
  });

  test.each([
    ['is printed before the first line under it', [], '• last…'],
    ['is not printed if a line has come between', ['section'], '• section'],
  ])('in a flood of lines %s', (_name, between, heading) => {
    const { log, screen } = onScreen({ rows: 4 });
    times(40, () => log.spinner('filler'));
    times(100, () => log.info('filler'));
    log.spinner('last');
    for (const message of between) log.info(message);
    padded(log, 1, () => log.info('under'));
    expect(withoutFiller(screen)).toEqual([heading, '  • under']);
  });

  test('is not printed for a line of a task that started before it', async () => {
    const { log, screen } = onScreen({ rows: 4 });
    log.task('task', () => pass(0).then(() => [log.info('inside'), forever()][1]));
    scroll(log, screen);
    log.spinner('spin');
    await pass(80);
    expect(withoutFiller(screen)).toEqual(['• task…', '  • [task] inside', '@ task', '@ spin']);
  });
});

describe('rows at the bottom', () => {
  test('stay when the row that they are indented under ends', () => {
    const { log, screen } = onScreen({ rows: 5 });
    const outer = log.spinner('outer');
    log.increasePadding();
    log.spinner('inner');
    log.resetPadding();
    scroll(log, screen);
    outer.stop();
    expect(withoutFiller(screen)).toEqual(['  @ inner']);
  });

  test('show even if the row that they are indented under is still delayed', () => {
    const { log, screen } = onScreen({ rows: 5 });
    log.spinner('first');
    scroll(log, screen);
    log.spinner('delayed', { delay: 1000 });
    log.increasePadding();
    log.spinner('inner');
    expect(withoutFiller(screen)).toEqual(['@ first', '  @ inner']);
  });

  test('include a delayed task as soon as a row starts inside it', () => {
    const { log, screen } = onScreen({ rows: 5 });
    log.spinner('first');
    scroll(log, screen);
    log.task('task', () => log.task('inner', forever), { delay: 1000 });
    expect(withoutFiller(screen)).toEqual(['@ first', '@ task', '  @ inner']);
  });

  test('get no count line if there is only room for one line', () => {
    const { log, screen } = onScreen({ rows: 2 });
    times(3, (n) => log.spinner(`job ${n}`));
    tick();
    expect(anyFrame(screen.all)).toEqual(['@ job 1']);
  });

  test('show the newest lines of a command if not all fit', async () => {
    const { log, screen } = onScreen({ rows: 4 });
    const event = { v: 1, type: 'start', id: 1, kind: 'task', message: 'make', detail: ['1', '2', '3', '4'] };
    log.attach(
      (async function* () {
        yield `${JSON.stringify(event)}\n`;
        await forever();
      })(),
    );
    await pass(80);
    expect(anyFrame(screen.all)).toEqual(['@ make', '  │ 3', '  │ 4']);
  });

  test('include delayed rows beyond the height of the screen, so that a frame does not visit them all', () => {
    const { log, screen } = onScreen({ rows: 4 });
    const spinners = times(10, (n) => log.spinner(`job ${n}`, { delay: 1000 }));
    log.info('line');
    spinners[0].success();
    expect(screen.all).toEqual(['• line', '• job 1']);
  });
});

describe('the waiting items of lists', () => {
  test('are hidden while the task around them is delayed', async () => {
    const { log, screen } = onScreen();
    log.spinner('other');
    const list = items('a', 2).map((item) => ({ ...item, delay: 1000 }));
    log.task('task', () => log.tasks(list), { delay: 1000 });
    await pass(80);
    expect(anyFrame(screen.all)).toEqual(['@ other']);
  });

  test('of an inner list come before those of the outer list', async () => {
    const { log, screen } = onScreen();
    log.tasks([{ title: 'a0', run: () => log.tasks(items('b', 2)) }, ...items('a', 2)]);
    await pass(80);
    expect(anyFrame(screen.all)).toEqual(['@ a0', '  @ b1', '  ◦ b2', '◦ a1', '◦ a2']);
  });

  test('of a long list get the rows that a short list does not need', async () => {
    const { log, screen } = onScreen({ rows: 9 });
    log.tasks([{ title: 'a0', run: () => log.tasks(items('b', 2)) }, ...items('a', 20)]);
    await pass(80);
    expect(anyFrame(screen.all).slice(2)).toEqual(['  ◦ b2', ...times(4, (n) => `◦ a${n}`), '… and 16 more']);
  });

  test('give way to the running item on a very short terminal', async () => {
    const { log, screen } = onScreen({ rows: 2 });
    log.tasks(items('a', 3));
    await pass(80);
    expect(anyFrame(screen.all)).toEqual(['@ a1']);
  });
});

describe('when a shorter terminal pushes rows out of reach', () => {
  test('the rest of a finished row is not printed again', () => {
    const { log, screen } = onScreen({ rows: 8 });
    log.infoHandle('1\n2\n3\n4');
    log.spinner('spin');
    screen.resize(60, 4);
    expect(anyFrame(screen.all)).toEqual(['• 1', '  2', '  3', '  4', '@ spin']);
  });

  test('a result that was not drawn yet is still printed', () => {
    const { log, screen } = onScreen({ rows: 8 });
    const spinner = log.spinner('spin');
    times(4, () => log.info('filler'));
    screen.terminal.resize(60, 3);
    screen.rows = 3;
    spinner.success('result');
    expect(withoutFiller(screen)).toEqual(['@ spin', '• result']);
  });

  test('the old row of a task serves as its heading', async () => {
    const { log, screen } = onScreen({ rows: 8 });
    await log.task('task', () => {
      times(4, () => log.info('filler'));
      screen.resize(60, 3);
      log.info('after');
    });
    expect(withoutFiller(screen)).toEqual(['@ task', '  • after', '• task']);
  });
});

test('all running rows are rewritten within about 2 s, which repairs what a typed Enter has shifted', () => {
  const { log, screen } = onScreen();
  log.spinner('message');
  screen.terminal._core._inputHandler.parse('\n');
  tick(26);
  expect(anyFrame(screen.all).at(-1)).toBe('@ message');
});

test('a line inside suspend() gets no empty rows above it if the width of the terminal is unknown', () => {
  const { log, screen } = onScreen({ columns: 20 });
  screen.columns = 0;
  log.spinner('spin');
  log.suspend(() => log.info('line'));
  expect(anyFrame(screen.all)).toEqual(['• line', '@ spin']);
});
