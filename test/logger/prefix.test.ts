import { Readable } from 'node:stream';
import { expect, test } from 'vitest';
import { anyFrame, onPipe, onScreen, pass, tick } from '../support/loggers';
import { raise, settled } from '../support/tasks';

test('prefixes nest, and stay on loggers that are derived further', () => {
  const { log, pipe } = onPipe();
  const npm = log.withField('a', 1).withPrefix('npm');
  const { warn } = npm.withPrefix('auth').withField('b', 2);
  npm.info('two\nlines');
  warn('expired');
  npm.ln();
  log.withPrefix('').info('none');
  expect(pipe.lines).toEqual(['• [npm] two', '  lines (a=1)', '⚠ [npm:auth] expired (a=1, b=2)', '', '• none']);
});

test('a logger made at start-up prints inside the step that is open, and its own steps indent its parent', async () => {
  const { log, pipe } = onPipe();
  const npm = log.withPrefix('npm');
  const outer = log.step('publishing');
  const inner = npm.step('packing');
  log.info('inside');
  inner();
  await log.task('task', () => {
    log.increasePadding();
    npm.info('padded');
  });
  outer();
  npm.info('after');
  expect(pipe.lines).toEqual([
    '• publishing',
    '  • [npm] packing',
    '    • inside',
    '  • [npm] completed',
    '  • task…',
    '      • [npm] padded',
    '  • task',
    '• completed',
    '• [npm] after',
  ]);
});

test('a row keeps its prefix, once, through every change', async () => {
  const { log, screen } = onScreen();
  const linux = log.withPrefix('linux');
  const spinner = linux.spinner('building').updateMessage('linking');
  const handle = linux.infoHandle('waiting');
  handle.setState(handle.getState()).pulse(2000, 'still waiting');
  tick(7);
  expect(anyFrame(screen.all)).toEqual(['@ [linux] linking', '• [linux] still waiting']);
  spinner.success('built');
  await pass(2000);
  linux.writer().write('raw\n');
  expect(screen.all).toEqual(['• [linux] built', '• [linux] waiting', '│ [linux] raw']);
});

test("a list's items and the summary's causes name their prefix", async () => {
  const { log, screen } = onScreen();
  const items = [
    { title: 'build', run: () => raise(new Error('no linker')) },
    { title: 'pack', run() {} },
  ];
  await settled(log.withPrefix('mac').tasks(items));
  expect(screen.all).toEqual(['✗ [mac] build (error=no linker)', '• [mac] pack (not run)']);
  expect(log.summary().failures).toEqual([{ path: ['[mac] build'], error: 'no linker' }]);
});

test('attached events get the prefix, and a secret or a line break in one is harmless', async () => {
  const source = onPipe({ renderer: 'json' });
  source.log.spinner('hashing').success();
  const { log, pipe } = onPipe();
  const worker = log.withPrefix('w\nhunter2');
  log.redact('hunter2');
  await worker.attach(Readable.from([source.pipe.text]));
  expect(pipe.lines).toEqual(['• [w ***] hashing…', '• [w ***] hashing']);
});

test("a task's name before a line does not repeat the line's prefix", async () => {
  const { log, pipe } = onPipe({ level: 'warn' });
  const linux = log.withPrefix('linux');
  await log.task('linux', () => linux.warn('one'));
  await linux.task('build', () => linux.warn('two'));
  await log.task('other', () => linux.warn('three'));
  expect(pipe.lines).toEqual(['⚠ [linux] one', '⚠ [build] [linux] two', '⚠ [other] [linux] three']);
});
