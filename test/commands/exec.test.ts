import { existsSync, readFileSync, realpathSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { describe, expect, test, vi } from 'vitest';
import { ExecError, Logger, TaskTimeoutError } from '../../src';
import { anyFrame, onPipe, pass } from '../support/loggers';
import { PERMISSION, program, releaseProgram, runPiped, scratch, until } from '../support/process';
import { Screen } from '../support/screen';

import { failure, isAlive, node } from '../support/tasks';

describe('exec', () => {
  test('resolves with the output, and uses no shell', async () => {
    const { log, pipe } = onPipe();
    expect(await log.exec('echo', ['$HOME; a b', 'é'])).toEqual({
      stdout: '$HOME; a b é\n',
      stderr: '',
      exitCode: 0,
    });
    expect(pipe.lines).toEqual(['• echo "$HOME; a b" é…', '• echo "$HOME; a b" é']);
  });

  test('takes cwd and env, and gives the program no input to wait for', async () => {
    const cwd = realpathSync(scratch());
    const code = `fs.readFileSync(0); console.error(process.cwd(), process.env.OWN, process.env.TERM, !!process.env.PATH)`;
    expect((await node(onPipe().log, code, { cwd, env: { OWN: 'x', TERM: undefined } })).stderr).toBe(
      `${cwd} x undefined true\n`,
    );
  });

  test('rolls the last lines under the row, and folds them away on success', async () => {
    const screen = new Screen(30);
    const log = new Logger({ stream: screen, color: true });
    const file = program(
      `process.stdout.write('1\\n2\\n\\n\\x1b[2J\\x1b[31m3\\n10%\\r\\x1b[K' + 'x'.repeat(40)); await release();`,
    );
    const result = log.exec(process.execPath, [file], { message: 'run', tail: 3 });
    await until(() => screen.text.includes('xx'));
    expect(anyFrame(screen.all)).toEqual(['@ run', '  │ 2', '  │ 3', `  │ ${'x'.repeat(25)}…`]);
    expect(screen.styled(2)).toBe('  <dim>│</> <red>3</>');
    releaseProgram(file);
    await result;
    expect(screen.all).toEqual(['• run']);
  });

  test('prints the output on failure, and rejects with it', async () => {
    const { log, pipe } = onPipe();
    const cwd = scratch();
    // Two pipes keep no order, so stderr is written only once stdout has been read.
    const script = 'echo out; until [ -e go ]; do sleep 0.02; done; printf err >&2; exit 3';
    const result = failure(log.exec('sh', ['-c', script], { cwd, message: 'run' }));
    await until(() => JSON.stringify(log.snapshot()).includes('"out"'));
    writeFileSync(join(cwd, 'go'), '');
    const error = await result;
    expect(error).toBeInstanceOf(ExecError);
    expect(error).toMatchObject({ reason: 'exit', stdout: 'out\n', stderr: 'err', exitCode: 3 });
    expect(pipe.lines).toEqual(['• run…', '✗ run (error=sh exited with code 3)', '  │ out', '  │ err']);
  });

  test.each([
    ['no-such-program', [], {}, 'start', 'no-such-program could not be started: program not found (ENOENT)'],
    ['./LICENSE', [], {}, 'start', './LICENSE could not be started: permission denied (EACCES)'],
    ['sh', [], { cwd: 'nowhere' }, 'start', 'sh could not be started: the folder nowhere does not exist (ENOENT)'],
    ['sh', ['-c', 'kill -KILL $$'], {}, 'signal', 'sh was ended by SIGKILL'],
    ['yes', [], { maxBuffer: 1000 }, 'maxBuffer', 'yes printed more than maxBuffer (1000 bytes)'],
    ['sleep', ['60'], { timeout: 50 }, 'timeout', '"sleep 60" timed out after 50 ms'],
  ])('%s %j %j names its cause', async (command, args, options, reason, message) => {
    const error = await failure(onPipe().log.exec(command, args, options));
    expect([error.name, error.reason, error.message]).toEqual(['ExecError', reason, message]);
    expect(error.cause instanceof TaskTimeoutError).toBe(reason === 'timeout');
  });

  test.each(['timeout', 'maxBuffer', 'abort'])(
    'leaves no child or grandchild after %s, though they ignore SIGTERM',
    async (how) => {
      const pids = join(scratch(), 'pids');
      const controller = new AbortController();
      const options = {
        timeout: { timeout: 60_000 },
        maxBuffer: { maxBuffer: 1 },
        abort: { signal: controller.signal },
      }[how];
      vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
      const script = `trap '' TERM; sleep 60 & echo $$ $! > "${pids}"; echo started; wait`;
      const result = failure(onPipe().log.exec('sh', ['-c', script], options));
      await until(() => existsSync(pids) && readFileSync(pids, 'utf8'));
      controller.abort();
      if (how === 'timeout') await pass(60_000);
      await result;
      expect(readFileSync(pids, 'utf8').split(' ').map(Number).map(isAlive)).toEqual([false, false]);
    },
  );

  test('leaves no grandchild where /proc may not be read', async () => {
    const pid = join(scratch(), 'pid');
    const flags = [
      PERMISSION[0],
      '--no-warnings',
      '--allow-child-process',
      `--allow-fs-read=${tmpdir()}/*`,
      `--allow-fs-read=${process.cwd()}/*`,
    ];
    await runPiped(
      `await log.exec('sh', ['-c', 'sleep 60 & echo $! > "${pid}"; echo ready; wait'], { maxBuffer: 1 }).catch(() => {});`,
      { flags },
    );
    expect(isAlive(Number(readFileSync(pid, 'utf8')))).toBe(false);
  });

  test('leaves no child when the program exits', async () => {
    const pid = join(scratch(), 'pid');
    await runPiped(`
      log.exec('sh', ['-c', 'echo $$ > "${pid}.new"; mv "${pid}.new" "${pid}"; exec sleep 60']);
      while (!require('node:fs').existsSync('${pid}')) await sleep(10);
      process.exit();`);
    await expect.poll(() => isAlive(Number(readFileSync(pid, 'utf8'))), { timeout: 20_000 }).toBe(false);
  });

  test('does not wait for a daemon that holds the pipes', async () => {
    const pid = Number((await onPipe().log.exec('sh', ['-c', 'sleep 600 & echo $!'])).stdout);
    expect(isAlive(pid)).toBe(true);
    process.kill(pid);
  });

  test('takes an encoding', async () => {
    const { stdout } = await node(onPipe().log, 'process.stdout.write(Buffer.from([0x63, 0xe9]))', {
      encoding: 'latin1',
    });
    expect(stdout).toBe('cé');
  });
});

/** What `writer()` logs for these bytes, which must not depend on how they are cut into chunks. */
function written(text, options, writerOptions) {
  const bytes = Buffer.from(text);
  const results = [1, 3, bytes.length].map((size) => {
    const { log, pipe } = onPipe(options);
    const writer = log.writer(writerOptions);
    for (let start = 0; start < bytes.length; start += size) writer.write(bytes.subarray(start, start + size));
    writer.destroy();
    return pipe.lines.map((line) => line.slice(2));
  });
  expect(results).toEqual([results[2], results[2], results[2]]);
  return results[0];
}

describe("a program's output", () => {
  test.each([
    ['UTF-8 and CRLF', '日本\r\n\r\né', ['日本', '', 'é']],
    ['progress', '10%\r50%\r100%\r\n\x1b[2K\x1b[1Gnext\r\x1b[K\n', ['100%', 'next']],
    ['cursor codes', '\x1b[?25l\x1b[3Aa\x1b]0;title\x07\x1b[31mb\n', ['ab']],
    ['UTF-16 with a mark', Buffer.from('\ufeff日本\r\nb', 'utf16le'), ['日本', 'b']],
    ['UTF-16 without', Buffer.from('ok\n', 'utf16le'), ['ok']],
    ['big-endian UTF-16', Buffer.from('\ufeffok\n', 'utf16le').swap16(), ['ok']],
    ['Latin-1', Buffer.from('café au lait\n', 'latin1'), ['caf\ufffd au lait']],
    ['one zero in a line', 'before\0after\n', ['before\\x00after']],
    ['a list with zeros', 'a\0b\0README.md\0', ['a\\x00b\\x00README.md\\x00']],
    ['only carriage returns', 'line 1\rline 2\r\rline 3\r', ['line 1', 'line 2', '', 'line 3']],
    ['a meter without a newline', '\r10%\r50%\r100%', ['100%']],
    ['binary', Buffer.from('7f454c4602000a00ff0a01fe0a6f6b', 'hex'), ['[binary data]', 'ok']],
  ])('%s', (_name, bytes, lines) => {
    expect(written(bytes)).toEqual(lines);
  });

  test('writer() takes an encoding, for bytes alone', () => {
    expect(written(Buffer.from('café\n', 'latin1'), {}, { encoding: 'latin1' })).toEqual(['café']);
    const { log, pipe } = onPipe();
    log.writer({ encoding: 'latin1' }).write('café\n');
    expect(pipe.lines).toEqual(['│ café']);
  });

  test('a line that never ends is broken up, and endless progress takes no room', () => {
    const { log, pipe } = onPipe();
    const writer = log.writer();
    for (let n = 0; n < 100; n++) writer.write('x'.repeat(10_000));
    expect(pipe.lines).toHaveLength(14);
    writer.write('\n');
    expect(pipe.text.split('x')).toHaveLength(1_000_001);
    for (let n = 0; n < 1000; n++) writer.write(`${'-'.repeat(200)}\r${n}\r`);
    writer.write('\n');
    expect(pipe.lines.slice(15)).toEqual(['│ 999']);
  });

  test('writer() logs at the depth of the task that made it, and its last line at the exit', async () => {
    const { stderr } = await runPiped(
      `await log.task('task', () => log.writer().write('inside\\n')); log.writer().write('unended');`,
    );
    expect(stderr).toBe('• task…\n  │ inside\n• task\n│ unended\n');
  });
});

describe('redact', () => {
  test.each([
    ['a s3cret b', ['s3cret'], ['a *** b']],
    ['abab abcdef ab', ['abab', 'abc', 'abcdef'], ['*** *** ab']],
    ['s3\x1b[1mcret', ['s3cret'], ['***']],
    ['BEGIN KEY\r\nAAAABBBB\r\n', ['BEGIN KEY\nAAAABBBB\n'], ['***', '***']],
    ['x ab\ncd y\n', ['ab\ncd'], ['x *** y']],
    ['nothing', ['', undefined], ['nothing']],
  ])('holds across chunk borders: %j', (text, redact, lines) => {
    expect(written(text, { redact, color: true }).map((line) => line.replace(/^.*? /, ''))).toEqual(lines);
  });
});
