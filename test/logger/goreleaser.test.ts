import { expect, test, vi } from 'vitest';
import { onScreen, sleep } from '../support/loggers';
import { raise, settled } from '../support/tasks';

const themed = (options) => onScreen({ theme: 'goreleaser', columns: 90, ...options });
const column = (start, fields) => start.padEnd(53) + fields;

test('a step has a bold title, and only a slow step ends with a dim, indented duration', () => {
  const { log, screen } = themed({ color: true });
  log.step('quick')();
  const done = log.step('long');
  vi.advanceTimersByTime(65_400);
  done();
  expect(screen.all.map((_, y) => screen.styled(y))).toEqual([
    '  <bold blueBright>•</> <bold>quick</>',
    '  <bold blueBright>•</> <bold>long</>',
    '    <bold blueBright>•</> <dim>took: 1m5s</>',
  ]);
});

test("a task's title is printed once in a pipe, and again only if it fails or its message changes", async () => {
  const { log, screen } = themed({ renderer: 'plain' });
  await log.task('quick', () => log.info('line'));
  await settled(
    log.task('long', () => sleep(11_000)),
    11_000,
  );
  await log.task('signing', (task) => task.success('signed'));
  await settled(log.task('bad', () => raise('no')));
  expect(screen.all).toEqual([
    ...['  • quick', '    • line', '  • long', '    • took: 11s'],
    ...['  • signing', '  • signed', '  • bad', column('  ⨯ bad', 'error=no')],
  ]);
});

test('a warning keeps its bullet, fields keep their order around a multi-line one, and log.writer() is indented', () => {
  const { log, screen } = themed();
  log.warn('careful', { a: 1, text: 'x\ny', b: 2, c: 3 });
  log.writer().write('output\n');
  expect(screen.all).toEqual([
    column('  • careful', 'a=1'),
    '    text=',
    '    │ x',
    '    │ y',
    '    b=2 c=3',
    '    │ output',
  ]);
});

test('no bullet is white or bright yellow, which a white terminal would hide', () => {
  const { log, screen } = themed({ color: true, level: 'debug' });
  log.debug('a');
  log.warn('b');
  expect([screen.styled(0), screen.styled(1)]).toEqual(['  <bold blackBright>•</> a', '  <yellow>•</> b']);
});
