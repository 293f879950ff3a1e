import { EventEmitter } from 'node:events';
import { mock } from 'node:test';
import { expect, test, vi } from 'vitest';
import { Logger, Spinner } from '../../src';
import { createPipe, onPipe, onScreen } from '../support/loggers';

test("logging methods work without `this`, and keep their logger's fields", async () => {
  const { log, pipe } = onPipe();
  const { info, warnf, ln } = log;
  const { success } = log.withField('a', 1).withField('b', 2);
  info('one');
  ln();
  warnf('%d', 2);
  success('three');
  await Promise.reject(new Error('four')).catch(log.error);
  new EventEmitter().on('error', log.error).emit('error', 'five');
  expect(pipe.lines).toEqual(['• one', '', '⚠ 2', '• three (a=1, b=2)', '✗ four', '✗ five']);
});

test('the outcome methods of spinners, bars, tasks and handles work without `this`', async () => {
  const { log, screen } = onScreen({ specialBullets: true });
  await Promise.resolve().then(log.spinner('spinner').success);
  await Promise.reject(new Error('lost')).catch(log.progress('bar').fail);
  await Promise.resolve('ready').then(log.infoHandle('handle').success);
  await log.task('task', ({ skip }) => skip('cached'));
  expect(screen.all).toEqual(['✓ spinner', '✗ lost', '✓ ready', '○ task (skipped: cached)']);
});

test('a method that a subclass overrides is used when detached, also on a derived logger', () => {
  class Loud extends Logger {
    info(message) {
      super.info(`${message}!`);
    }
  }
  const pipe = createPipe();
  const log = new Loud(pipe);
  for (const { info } of [log, log.withField('a', 1)]) info('hi');
  expect(pipe.lines).toEqual(['• hi!', '• hi! (a=1)']);
});

test.each([
  ['vitest', (target, name) => vi.spyOn(target, name)],
  ['node:test', (target, name) => mock.method(target, name)],
])('the spies of %s see the calls, on an object or on its class', (_name, spyOn) => {
  const { log, pipe } = onPipe();
  const spinner = log.spinner('spinner', { delay: 1000 });
  const spies = [spyOn(log, 'info'), spyOn(Logger.prototype, 'warn'), spyOn(Spinner.prototype, 'success')];
  log.withField('a', 1).info('one');
  log.warn('two');
  spinner.success();
  const counts = spies.map((spy) => spy.mock.calls.length);
  mock.restoreAll();
  expect([counts, pipe.lines]).toEqual([
    [1, 1, 1],
    ['• one (a=1)', '⚠ two', '• spinner'],
  ]);
});
