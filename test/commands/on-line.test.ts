import { PassThrough } from 'node:stream';
import { expect, test } from 'vitest';
import { onPipe } from '../support/loggers';
import { program } from '../support/process';
import { failure, isAlive, raise, sh } from '../support/tasks';

async function linesOf(script, options, loggerOptions) {
  const lines = [];
  const onLine = (line, stream) => lines.push(`${stream} ${line}`);
  await sh(onPipe(loggerOptions).log, script, { onLine, ...options });
  return lines;
}

test.each([{}, { level: 'error' }, { renderer: 'silent' }])('onLine gets each line under %j', async (options) => {
  const script = String.raw`printf '\033[31mred\033[0m\r\n\n10%%\r99%%\ntoken hunter2\nlast'`;
  expect(await linesOf(script, { capture: false }, { redact: ['hunter2'], ...options })).toEqual([
    'stdout red',
    'stdout ',
    'stdout 99%',
    'stdout token hunter2',
    'stdout last',
  ]);
});

test.each([
  [false, 'stderr oops'],
  [true, 'stdout oops'],
])('with merge: %s, onLine names the stream as the result does', async (merge, line) => {
  expect(await linesOf('echo oops >&2', { merge })).toEqual([line]);
});

test('onLine can answer a question, whose end then adds no line', async () => {
  const [input, lines] = [new PassThrough(), []];
  const onLine = (line) => lines.push(line) === 1 && input.write('123456\n');
  await sh(onPipe().log, 'printf "OTP: "; read code; echo; echo got $code', { input, onLine });
  expect(lines).toEqual(['OTP: ', 'got 123456']);
});

test("onLine does not get a nested child's events", async () => {
  const file = program(`log.info('event'); console.log('text');`);
  expect(await linesOf(`node ${file}`, { nested: true })).toEqual(['stdout text']);
});

test.each([
  ['throws', raise],
  ['rejects', async (error) => raise(error)],
])('if onLine %s, the command is ended and rejects with that error', async (_name, fail) => {
  const onLine = (line) => fail(Object.assign(new Error('enough'), { pid: Number(line) }));
  const error = await failure(sh(onPipe().log, 'echo $$; exec sleep 600', { onLine, reject: false }));
  expect([error.message, isAlive(error.pid)]).toEqual(['enough', false]);
});

test('an error at the last line fails a command that has succeeded', async () => {
  const error = new Error('enough');
  expect(await failure(sh(onPipe().log, 'printf last', { onLine: () => raise(error) }))).toBe(error);
});

test('an onLine that is no function throws at once', () => {
  expect(() => onPipe().log.exec('true', [], { onLine: true })).toThrow('Invalid onLine');
});
