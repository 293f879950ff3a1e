import { createReadStream, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { PassThrough } from 'node:stream';
import { expect, test } from 'vitest';
import { onPipe } from '../support/loggers';
import { scratch, until } from '../support/process';
import { failure, sh } from '../support/tasks';

test.each(['before', 'after'])('an input that is destroyed %s the command starts rejects', async (when) => {
  const { log, pipe } = onPipe();
  const input = new PassThrough();
  if (when === 'before') input.destroy();
  const result = failure(sh(log, 'echo reading; cat', { input, output: 'stream' }));
  if (when === 'after') await until(() => pipe.text.includes('reading'));
  input.destroy();
  expect((await result).code).toBe('ERR_STREAM_PREMATURE_CLOSE');
});

test.each([
  ['exits without reading it', 'true', {}],
  ['cannot be started', 'no-such-program', {}],
  ['is cancelled before it starts', 'true', { signal: AbortSignal.abort() }],
])('a file stream is closed if the command %s', async (_name, command, options) => {
  const file = join(scratch(), 'large');
  writeFileSync(file, Buffer.alloc(4_000_000));
  const input = createReadStream(file);
  await Promise.allSettled([onPipe().log.exec(command, [], { input, ...options })]);
  expect(input.destroyed).toBe(true);
});

test('a stream that two commands read stays open when the first has ended', async () => {
  const { log } = onPipe();
  const input = new PassThrough();
  const [first, second] = [log.exec('true', [], { input }), log.exec('cat', [], { input })];
  await first;
  input.end('text');
  expect((await second).stdout).toBe('text');
});

test('a file stream is closed if the command is cancelled while it runs', async () => {
  const { log, pipe } = onPipe();
  const input = createReadStream('/dev/zero');
  const controller = new AbortController();
  const result = failure(sh(log, 'echo begun; sleep 60', { input, output: 'stream', signal: controller.signal }));
  await until(() => pipe.text.includes('begun'));
  controller.abort();
  await result;
  expect(input.destroyed).toBe(true);
});

test('an input that fails while its item waits fails that item when its turn comes', async () => {
  const input = createReadStream(join(scratch(), 'missing'));
  const items = [
    { title: 'first', run: () => until(() => input.destroyed) },
    { command: 'cat', input },
  ];
  expect((await failure(onPipe().log.tasks(items))).code).toBe('ENOENT');
});

test.each([
  ['an earlier item fails', [{ command: 'false' }], {}],
  ['the list is aborted', [], { signal: AbortSignal.abort() }],
])('the input of an item that never runs is closed if %s', async (_name, earlier, options) => {
  const input = createReadStream('/dev/zero');
  await failure(onPipe().log.tasks([...earlier, { command: 'cat', input }], options));
  expect(input.destroyed).toBe(true);
});

test('the input of a skipped item stays with the caller if the list succeeds', async () => {
  const { log } = onPipe();
  const input = new PassThrough().end('text');
  await log.tasks([{ command: 'cat', input, skip: 'dry run' }]);
  expect((await log.exec('cat', [], { input })).stdout).toBe('text');
});
