import { expect, test, vi } from 'vitest';
import { Logger } from '../../src';
import { createPipe, onPipe } from '../support/loggers';

function outputWith(env, isTTY, options = {}) {
  for (const [name, value] of Object.entries(env)) vi.stubEnv(name, value);
  const stream = Object.assign(createPipe(), { isTTY });
  new Logger({ stream, ...options }).spinner('work').success();
  return stream.text;
}

test.each([
  [{}, true, true],
  [{}, false, false],
  ...['1', 'true', 'TRUE', 'yes', ' 1 '].map((value) => [{ BULLETS_FORCE_TTY: value }, false, true]),
  [{ BULLETS_FORCE_TTY: '0' }, true, false],
  [{ BULLETS_SPINNER_DISABLED: 'anything' }, true, false],
  ...['', '0', 'false', 'No'].map((value) => [{ BULLETS_SPINNER_DISABLED: value }, true, true]),
  [{ CI: 'true' }, true, false],
  [{ CI: 'false' }, true, true],
  [{ CI: '0' }, true, true],
  [{ TERM: 'dumb' }, true, false],
  [{ ACCESSIBLE: '1' }, true, false],
  [{ NO_COLOR: '1' }, true, true],
  [{ FORCE_COLOR: '1' }, false, false],
  [{ BULLETS_RENDERER: ' LIVE ', CI: '1' }, false, true],
  [{ BULLETS_RENDERER: 'plain' }, true, false],
  [{ BULLETS_FORCE_TTY: '1', CI: 'true', TERM: 'dumb' }, false, true],
  [{ BULLETS_FORCE_TTY: '1', BULLETS_RENDERER: 'plain' }, true, false],
  [{ BULLETS_FORCE_TTY: '1', BULLETS_SPINNER_DISABLED: '1' }, true, false],
  [{ BULLETS_FORCE_TTY: '1', ACCESSIBLE: '1' }, true, false],
])('with %j and isTTY %s, animation is %s', (env, isTTY, animated) => {
  expect(outputWith(env, isTTY)).toContain(animated ? '⠋' : 'work…');
});

test.each([
  [{}, true, true],
  [{}, false, false],
  [{ CI: 'true' }, false, false],
  [{ CI: 'true' }, true, true],
  [{ TERM: 'dumb' }, true, false],
  [{ NO_COLOR: '0' }, true, false],
  [{ NO_COLOR: '' }, true, true],
  [{ NODE_DISABLE_COLORS: '1' }, true, false],
  [{ NODE_DISABLE_COLORS: '' }, true, true],
  [{ NODE_DISABLE_COLORS: '1', FORCE_COLOR: '1' }, true, true],
  [{ FORCE_COLOR: '3' }, false, true],
  [{ FORCE_COLOR: '0' }, true, false],
  [{ FORCE_COLOR: '1', NO_COLOR: '1' }, false, true],
  [{ CLICOLOR: '0' }, true, false],
  [{ CLICOLOR: '1' }, false, false],
  [{ CLICOLOR_FORCE: '1' }, false, true],
  [{ CLICOLOR_FORCE: '1', NO_COLOR: '1' }, false, false],
  [{ BULLETS_FORCE_TTY: '1', TERM: 'dumb' }, false, true],
])('with %j and isTTY %s, colour is %s', (env, isTTY, coloured) => {
  expect(outputWith(env, isTTY).includes('\x1b[32m')).toBe(coloured);
});

test('an option wins over a variable', () => {
  const env = { BULLETS_RENDERER: 'silent', BULLETS_LEVEL: 'error', FORCE_COLOR: '1' };
  expect(outputWith(env, true, { renderer: 'plain', level: 'info', color: false })).toBe('• work…\n• work\n');
});

test('BULLETS_LEVEL sets the level', () => {
  vi.stubEnv('BULLETS_LEVEL', 'Warning');
  expect(onPipe().log.getLevel()).toBe('warn');
});

test('a bad value warns once and is ignored', () => {
  vi.stubEnv('BULLETS_LEVEL', 'loud');
  const [first, second] = [onPipe(), onPipe()];
  second.log.info('shown');
  expect(first.pipe.lines).toEqual([
    '⚠ BULLETS_LEVEL is ignored. Invalid level "loud": expected one of debug, info, warn, error, fatal',
  ]);
  expect(second.pipe.lines).toEqual(['• shown']);
});

test('the Linux console gets ASCII', () => {
  expect(outputWith({ TERM: 'linux' }, false)).toBe('* work...\n* work\n');
});

test.each([
  [{ LC_ALL: 'C', LANG: 'en_US.UTF-8' }, true, false],
  [{ LANG: 'de_DE.ISO-8859-1' }, true, false],
  [{ LC_CTYPE: 'UTF-8', LANG: 'C' }, true, true],
  [{ LC_ALL: '', LANG: 'C.utf8' }, true, true],
  [{ LC_ALL: 'C' }, false, true],
  [{ LC_ALL: 'C', BULLETS_UNICODE: '1' }, true, true],
  [{ BULLETS_UNICODE: '0' }, false, false],
])('with %j and isTTY %s, Unicode is %s', (env, isTTY, unicode) => {
  expect(/[^\0-\x7f]/.test(outputWith(env, isTTY))).toBe(unicode);
});

test('ACCESSIBLE writes each outcome as a word', () => {
  vi.stubEnv('ACCESSIBLE', '1');
  const { log, pipe } = onPipe();
  log.spinner('build').success();
  log.warn('slow');
  log.infoHandle('file').error();
  expect(pipe.lines).toEqual(['• build…', '• success: build', '⚠ warning: slow', '• file', '✗ error: file']);
});

test.each([
  [{ GITHUB_ACTIONS: 'true', RUNNER_DEBUG: '1' }, {}, 'debug'],
  [{ TF_BUILD: 'True', SYSTEM_DEBUG: 'True' }, {}, 'debug'],
  [{ TF_BUILD: 'True', SYSTEM_DEBUG: 'false' }, {}, 'info'],
  [{ RUNNER_DEBUG: '1', SYSTEM_DEBUG: 'true' }, {}, 'info'],
  [{ GITHUB_ACTIONS: 'true', SYSTEM_DEBUG: 'true' }, {}, 'info'],
  [{ GITHUB_ACTIONS: 'true', RUNNER_DEBUG: '1', BULLETS_LEVEL: 'warn' }, {}, 'warn'],
  [{ GITHUB_ACTIONS: 'true', RUNNER_DEBUG: '1' }, { level: 'info' }, 'info'],
])("a service's debug switch: %o with %o gives the level %s", (env, options, level) => {
  for (const [name, value] of Object.entries(env)) vi.stubEnv(name, value);
  expect(onPipe(options).log.getLevel()).toBe(level);
});
