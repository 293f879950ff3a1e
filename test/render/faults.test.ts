import { describe, expect, test, vi } from 'vitest';
import { toPort } from '../../src';
import * as fields from '../../src/format/fields';
import { PlainDisplay } from '../../src/plain/plain';
import { EventFeed } from '../../src/render/feed';
import { reportedFaults } from '../../src/runtime/faults';
import { SpinnerCoordinator } from '../../src/terminal/coordinator';
import { onPipe, onScreen, tick } from '../support/loggers';
import { runPiped } from '../support/process';
import { raise } from '../support/tasks';

/** Returns a function that gives the warnings so far. */
function watchWarnings() {
  const warn = vi.spyOn(console, 'error').mockImplementation(() => {});
  return () => {
    reportedFaults().splice(0);
    return warn.mock.calls.flat();
  };
}

/** Makes a method throw, and watches the warnings. */
function sabotage(target, method, text = 'a bug') {
  vi.spyOn(target, method).mockImplementation(() => raise(new Error(text)));
  return watchWarnings();
}

const WARNING = 'bullets-log: internal error, so some lines may be unformatted: Error: a bug';

describe('when a display throws', () => {
  test('each message is written bare and redacted, and one warning names the cause', () => {
    const { log, pipe } = onPipe({ redact: 'hunter2' });
    const warnings = sabotage(PlainDisplay.prototype, 'add', 'a bug at hunter2');
    log.info('login with hunter2');
    log.error('refused');
    expect([pipe.lines, warnings()]).toEqual([['login with ***', 'refused'], [`${WARNING} at ***`]]);
  });

  test('a bare line cannot pass for a command to the CI service', () => {
    const { log, pipe } = onPipe({ ci: 'github' });
    const warnings = sabotage(PlainDisplay.prototype, 'add');
    log.info('::error::forged');
    expect(pipe.text).toContain('forged');
    expect([/^\s*::error/m.test(pipe.text), warnings()]).toEqual([false, [WARNING]]);
  });

  test('on a terminal, an outcome is written and later frames do not erase it', () => {
    const { log, screen } = onScreen();
    const [first, second] = [log.spinner('first'), log.spinner('second')];
    const warnings = sabotage(SpinnerCoordinator.prototype, 'update');
    first.error('install failed');
    second.stop();
    tick(2);
    expect(warnings()).toEqual([WARNING]);
    expect(screen.all).toContain('install failed');
  });
});

test('when the formatter throws, the lines of a group are written bare', async () => {
  const { log, pipe } = onPipe();
  const warnings = sabotage(fields, 'formatFields');
  await log.task('group', () => log.warn('inside'), { grouped: true });
  expect([pipe.lines, warnings()]).toEqual([['group', 'inside'], [WARNING]]);
});

test('the warning is written even if the program exits at once', async () => {
  const source = `log.info('one'); log.subscribe(() => {});
    Date.now = () => { throw new Error('a bug'); };
    log.info('two'); process.exit(1);`;
  const { stderr } = await runPiped(source, { env: { FAULT_EXPECTED: '1' } });
  expect(stderr).toContain(`• two\n${WARNING}\n`);
});

test('a broken stream is no fault of the library', () => {
  const warn = vi.spyOn(console, 'error');
  onPipe({ stream: { write: () => raise(new Error('EPIPE')) } }).log.info('lost');
  expect(warn).not.toHaveBeenCalled();
});

test('when the JSON renderer throws, the message is written bare, with a warning', () => {
  const { log, pipe } = onPipe({ renderer: 'json', redact: 'hunter2' });
  const warnings = sabotage(JSON, 'stringify');
  log.error('refused hunter2');
  vi.mocked(JSON.stringify).mockRestore();
  expect([pipe.lines, warnings()]).toEqual([['refused ***'], [WARNING]]);
});

test('subscribers still get their events when the display throws', () => {
  const { log } = onPipe();
  const messages = [];
  log.subscribe(({ message }) => messages.push(message));
  const warnings = sabotage(PlainDisplay.prototype, 'add');
  log.info('one');
  expect([messages, warnings()]).toEqual([['one'], [WARNING]]);
});

test('a line is not written twice when only its event fails', () => {
  const { log, pipe } = onPipe();
  log.subscribe(() => {});
  const warnings = sabotage(EventFeed.prototype, 'add');
  log.info('one');
  expect([pipe.lines, warnings()]).toEqual([['• one'], [WARNING]]);
});

test('an event that cannot be cloned is reported, and a port that is closed is not', () => {
  const warnings = watchWarnings();
  const post = (error) => onPipe({ renderer: toPort({ postMessage: () => raise(error) }) }).log.info('lost');
  post(new Error('closed'));
  expect(warnings()).toEqual([]);
  post(new DOMException('a bug', 'DataCloneError'));
  expect(warnings()).toEqual([WARNING.replace('Error', 'DataCloneError')]);
});

test('a fault in the direct write to stderr is reported, and the stream takes over', async () => {
  const source = `Buffer.byteLength = () => { throw new Error('a bug'); };
    log.info('one');
    log.info('two');`;
  const { stderr } = await runPiped(source, { env: { FAULT_EXPECTED: '1' } });
  expect(stderr).toContain(WARNING);
  expect(stderr).toMatch(/• one\n• two\n$/);
});

test('no line is lost if fs.writeSync is mocked while the first one is written', async () => {
  const { stderr } = await runPiped(`const fs = require('node:fs');
    const { writeSync } = fs;
    fs.writeSync = () => {};
    log.info('during');
    fs.writeSync = writeSync;
    log.info('after');`);
  expect(stderr).toBe('• during\n• after\n');
});
