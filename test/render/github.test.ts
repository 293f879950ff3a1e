import { closeSync, openSync } from 'node:fs';
import { join } from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import { beforeEach, expect, test, vi } from 'vitest';
import { Logger } from '../../src';
import { createPipe, onPipe } from '../support/loggers';
import { scratch } from '../support/process';

beforeEach(() => {
  vi.stubEnv('GITHUB_ACTIONS', 'true');
  vi.stubEnv('CI', 'true');
});

test('lines have colour, and a warning or an error is an annotation', async () => {
  const { log, pipe } = onPipe();
  log.info('line');
  await log.task('task', () => log.warn('100%\r\nfull', { disk: 'a' }));
  log.infoHandle('handle').error();
  expect(pipe.lines.filter((line) => line.startsWith('::'))).toEqual([
    '::warning::[task] 100%25%0Afull (disk=a)',
    '::error::handle',
  ]);
  expect(pipe.lines[0]).toBe('\x1b[36m•\x1b[39m line');
});

test('the output of concurrent commands is folded into groups that neither nest nor interleave', async () => {
  const { log, pipe } = onPipe({ color: false });
  const run = (name, script) => log.exec('sh', ['-c', script], { message: name, cwd }).catch(() => {});
  const cwd = scratch();
  const slow = run('slow', 'echo s1; until [ -e go ]; do sleep 0.02; done; echo s2; exit 1');
  await run('quick', 'echo q1; echo q2');
  closeSync(openSync(join(cwd, 'go'), 'w'));
  await slow;
  expect(pipe.lines).toEqual([
    ...['• slow…', '• quick…'],
    ...['::group::quick', 'q1', 'q2', '::endgroup::', '• quick'],
    ...['::group::slow', 's1', 's2', '::endgroup::', '::error::slow (error=sh exited with code 1)'],
  ]);
});

test.each(['plain', 'json'])('no text can forge a workflow command, with %s', async (renderer) => {
  const { log, pipe } = onPipe({ renderer, bullets: { success: '::forged::' } });
  const text =
    'a\n::forged::x\r \u00a0::forged::\n\x1b[31m:\x1b[1m:forged::\nb ##[forged]x ###[forged] \x1b]8;;##[forged]\x07\n:::forged::';
  log.info(text, { [text]: text });
  log.success('m');
  log.error(text);
  log.spinner(text).updateMessage(`${text}!`).stop();
  log.writer().write(text);
  await log.exec('printf', ['%s', text], { message: text });
  // What the runner obeys: `::` at the start of a line after white space, and `##[` anywhere.
  const lines = [...pipe.lines, ...pipe.lines.map(stripVTControlCharacters)];
  const commands = lines.flatMap((line) => /^\s*::(.*?)::|##\[/.exec(line)?.[0] ?? []);
  expect([...new Set(commands)]).toEqual(renderer === 'json' ? [] : ['::error::', '::group::', '::endgroup::']);
  expect(pipe.text).toContain('forged');
});

test('a log file gets neither colour nor commands', () => {
  const stream = Object.assign(createPipe(), { fd: openSync(join(scratch(), 'log'), 'w') });
  new Logger(stream).error('line');
  closeSync(stream.fd);
  expect(stream.text).toBe('✗ line\n');
});
