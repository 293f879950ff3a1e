import { once } from 'node:events';
import { finished } from 'node:stream/promises';
import { describe, expect, test, vi } from 'vitest';
import { onPipe } from '../support/loggers';
import { runPiped, until } from '../support/process';
import { failure, sh } from '../support/tasks';

/** Runs a script that then waits, and returns the logger once the lines under the row end with `last`. */
async function running(script, last, loggerOptions) {
  const { log, pipe } = onPipe(loggerOptions);
  const controller = new AbortController();
  const result = failure(sh(log, `${script}; exec sleep 60`, { signal: controller.signal }));
  const detail = () => log.snapshot()[0].detail;
  await until(() => detail()?.at(-1) === last);
  const stop = () => {
    controller.abort();
    return result;
  };
  return { log, pipe, detail: detail(), stop };
}

describe('the lines under the row', () => {
  test('are the last five, however small the chunks of a long log', async () => {
    const { detail, stop } = await running('seq 300; for n in a b c d e; do sleep 0.03; echo $n; done', 'e');
    expect(detail).toEqual(['a', 'b', 'c', 'd', 'e']);
    await stop();
  });

  test('hide a secret of several short lines', async () => {
    const { detail, stop } = await running(`printf 'ab\\ncd\\nend\\n'`, 'end', { redact: 'ab\ncd' });
    expect(detail).toEqual(['***', 'end']);
    await stop();
  });

  test('are removed when the command begins to stream', async () => {
    vi.useFakeTimers({ toFake: ['setInterval', 'clearInterval', 'performance'] });
    const { log, stop } = await running('echo one', 'one');
    const updates = [];
    log.subscribe((event) => event.type === 'update' && updates.push(event.detail));
    vi.advanceTimersByTime(11_000);
    expect(updates).toEqual([undefined]);
    await stop();
  });

  test.each([{ output: 'stream' }, { tail: 0 }])('with %j cause no update', async (options) => {
    const { log } = onPipe();
    const types = [];
    log.subscribe((event) => event.kind === 'task' && types.push(event.type));
    await sh(log, 'echo one', options);
    expect(types).toEqual(['start', 'end']);
  });
});

describe('a last line without a newline', () => {
  test('is printed once for each attempt, even of one byte', async () => {
    const { log, pipe } = onPipe({ level: 'error' });
    await failure(sh(log, 'printf x; exit 1', { retries: 1 }));
    expect(pipe.lines.slice(1)).toEqual([
      '  │ attempt 1',
      '  │   x',
      '  │   failed (error=sh exited with code 1)',
      '  │ attempt 2',
      '  │   x',
    ]);
  });

  test('is streamed under the heading of its attempt', async () => {
    const { log, pipe } = onPipe();
    await failure(sh(log, 'printf x; exit 1', { retries: 1, output: 'stream' }));
    expect(pipe.lines.filter((line) => line.includes('│'))).toEqual(['  │ x', '  │ attempt 2', '  │ x']);
  });

  test('of a nested child is kept', async () => {
    expect((await sh(onPipe().log, `printf '{"half'`, { nested: true })).stdout.trim()).toBe('{"half');
  });

  test('of a streaming command is printed under (unfinished) at exit', async () => {
    const { stderr } = await runPiped(`
      log.subscribe((event) => event.message === 'one' && setImmediate(() => process.exit(1)));
      await log.exec('sh', ['-c', 'printf "one\\\\ntwo"; sleep 60'], { message: 'build', output: 'stream' });`);
    expect(stderr).toBe('• build…\n  │ one\n✗ build (unfinished)\n  │ two\n');
  });
});

describe('writer()', () => {
  function linesOf(chunks, options) {
    const { log, pipe } = onPipe(options);
    const writer = log.writer();
    for (const chunk of chunks) writer.write(chunk);
    const lines = pipe.lines;
    writer.destroy();
    return lines;
  }

  test.each([
    ['a newline by itself', ['\n'], ['│']],
    [
      'UTF-16 whose first byte comes alone',
      [...Buffer.from('\ufeffé\n', 'utf16le')].map((byte) => Buffer.of(byte)),
      ['│ é'],
    ],
    ['zeros between control characters as binary, not UTF-16,', ['\x01\0\n\0'], ['│ [binary data]']],
    [
      'UTF-16 without a byte-order mark',
      [Buffer.from(`${'a'.repeat(16)}日\n`, 'utf16le')],
      [`│ ${'a'.repeat(16)}日`],
    ],
    ['a short line of Latin-1', [Buffer.from('été\n', 'latin1')], ['│ \ufffdt\ufffd']],
  ])('shows %s at once', (_name, chunks, lines) => {
    expect(linesOf(chunks)).toEqual(lines);
  });

  test('holds a line back only while it could be the start of a secret', () => {
    expect(linesOf(['ab\n'], { redact: 'ab\ncd' })).toEqual([]);
    expect(linesOf(['ab\n', 'x'], { redact: 'ab\ncd' })).toEqual(['│ ab']);
  });

  test('has printed its last byte when it finishes', async () => {
    const { log, pipe } = onPipe();
    const writer = log.writer();
    const atFinish = new Promise((resolve) => writer.on('finish', () => resolve(pipe.lines)));
    await finished(writer.end('x'));
    expect(await atFinish).toEqual(['│ x']);
  });

  test('passes on the error that destroys it', async () => {
    const writer = onPipe().log.writer().destroy(new Error('broken'));
    expect((await once(writer, 'error'))[0].message).toBe('broken');
  });

  test.each(['b', 'b\n'])('leaves no exit listener once it has ended with %j', async (last) => {
    const { stdout } = await runPiped(`
      const [writer, before] = [log.writer(), process.listenerCount('exit')];
      writer.write('a');
      writer.write(${JSON.stringify(last)});
      await new Promise((done) => writer.end(done));
      console.log(process.listenerCount('exit') - before);`);
    expect(stdout).toBe('0\n');
  });

  test("defuses a program's annotation under GitHub", async () => {
    const { stderr } = await runPiped(`log.writer().write('::error::forged\\n');`, {
      env: { GITHUB_ACTIONS: 'true', NO_COLOR: '1' },
    });
    expect(stderr).toBe(': :error::forged\n');
  });
});
