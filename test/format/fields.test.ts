import { expect, test } from 'vitest';
import { onPipe, onScreen } from '../support/loggers';

test('keys, one-line values and the reason for a skip stay on the line', async () => {
  const { log, pipe } = onPipe();
  log.info('m', { 'two\nlines': 1, ended: 'once\n', tab: 'a\tb' });
  await log.task('task', (task) => task.skip('two\nlines'));
  expect([pipe.lines[0], pipe.lines.at(-1)]).toEqual([
    '• m (two lines=1, ended="once\\n", tab=a       b)',
    '• task (skipped: two lines)',
  ]);
});

test('the fields stay dim after a bold value', () => {
  const { log, screen } = onScreen({ color: true });
  log.info('m', { a: '\x1b[1mx\x1b[22m', b: 2 });
  expect(screen.styled(0)).toMatch(/<dim>, b=2\)<\/>$/);
});

test('the same key takes the colour of each line, and follows a change of theme', () => {
  const { log, screen } = onScreen({ color: true, columns: 80, theme: { fields: 'column' } });
  log.info('m', { key: 1 });
  log.error('m', { key: 1 });
  log.configure({ theme: 'default' }).error('m', { key: 1 });
  expect([0, 1, 2].map((y) => screen.styled(y).split(/ m +/)[1])).toEqual([
    '<cyan>key</>=1',
    '<red>key</>=1',
    '<dim>(key=1)</>',
  ]);
});

test('in the goreleaser theme, fields after a multi-line value stay after it', () => {
  const { log, pipe } = onPipe({ theme: 'goreleaser' });
  log.info('m', { log: 'x\ny', a: 1, b: 2 });
  expect(pipe.lines).toEqual(['  • m', '    log=', '    │ x', '    │ y', '    a=1 b=2']);
});
