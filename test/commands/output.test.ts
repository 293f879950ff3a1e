import { closeSync, openSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { onPipe, times } from '../support/loggers';
import { runPiped, scratch, until } from '../support/process';
import { Screen } from '../support/screen';
import { failure, node, sh } from '../support/tasks';

const WAIT = 'until [ -e go ]; do sleep 0.02; done';
const go = (cwd) => closeSync(openSync(join(cwd, 'go'), 'w'));
const lastLines = (log) => log.snapshot().flatMap((row) => row.detail ?? []);
/** Only the logger's own clock is faked: the commands are real. */
const fakeClock = () => vi.useFakeTimers({ toFake: ['setInterval', 'clearInterval', 'performance'] });

describe('a slow command', () => {
  test('streams in a pipe from its 10th second, names its task beside another, and prints nothing twice', async () => {
    fakeClock();
    const cwd = scratch();
    const { log, pipe } = onPipe();
    const a = failure(sh(log, `echo a1; printf 'go on? '; ${WAIT}; echo a2; exit 1`, { cwd, message: 'a' }));
    const b = sh(log, `echo b1; ${WAIT}`, { cwd, message: 'b' });
    await until(() => lastLines(log).length === 3);
    expect(pipe.lines).toEqual(['• a…', '• b…']);
    vi.advanceTimersByTime(10_000);
    expect(pipe.lines.slice(2)).toEqual(['  │ [a] a1', '  │ [a] go on? ', '  │ [b] b1']);
    go(cwd);
    await Promise.all([a, b]);
    expect(pipe.lines.slice(5).filter((line) => line.includes('│'))).toEqual(['  │ [a] a2']);
  });

  test.each([
    ['on a terminal', () => ({ stream: new Screen() })],
    ['below the level', () => ({ level: 'warn' })],
  ])('does not stream %s, and prints its lines when it fails', async (_name, options) => {
    fakeClock();
    const cwd = scratch();
    const { log } = onPipe(options());
    const events = [];
    log.subscribe((event) => events.push(event));
    const result = failure(sh(log, `echo early; ${WAIT}; exit 1`, { cwd }));
    vi.advanceTimersByTime(20_000);
    go(cwd);
    await result;
    expect(events.flatMap(({ kind, message, output }) => (kind === 'output' ? message : (output ?? [])))).toEqual([
      'early',
    ]);
    expect(events.at(-1).output).toEqual(['early']);
  });

  test.each([
    ['process.exit(1)', 'process.exit(1)'],
    ['an uncaught error', `throw 'boom'`],
  ])('has its output under (unfinished) after %s', async (_name, end) => {
    const { stderr } = await runPiped(`
      log.exec('sh', ['-c', 'echo one; printf two; sleep 60'], { message: 'build' });
      while (log.snapshot()[0].detail?.length !== 2) await sleep(10);
      ${end};`);
    expect(stderr.split('\n').slice(0, 4)).toEqual(['• build…', '✗ build (unfinished)', '  │ one', '  │ two']);
  });
});

describe('the option output', () => {
  test("stream shows an interactive command's question in a pipe, without waiting until the command is slow", async () => {
    fakeClock();
    const cwd = scratch();
    const { log, pipe } = onPipe();
    const asking = sh(log, `printf 'sure? '; ${WAIT}`, { cwd, interactive: true, output: 'stream' });
    await until(() => pipe.lines.length > 1);
    expect(pipe.lines[1]).toBe('  │ sure? ');
    go(cwd);
    await asking;
  });

  test.each([
    [{}, {}, ['• run…', '• run']],
    [{}, { output: 'keep' }, ['• run…', '• run', '  │ careful']],
    [{}, { output: 'stream' }, ['• run…', '  │ careful', '• run']],
    [{ level: 'debug' }, {}, ['• run…', '  │ careful', '• run']],
    [{ level: 'debug' }, { output: 'tail' }, ['• run…', '• run']],
  ])('with the logger %j and %j', async (loggerOptions, options, lines) => {
    const { log, pipe } = onPipe(loggerOptions);
    await sh(log, 'echo careful >&2', options);
    expect(pipe.lines).toEqual(lines);
  });

  test('keep loses no line, however many there are', async () => {
    const { log, pipe } = onPipe();
    await node(log, `for (let n = 1; n <= 5000; n++) console.log(n + ' '.repeat(1000))`, { output: 'keep' });
    expect(pipe.lines.flatMap((line) => /│ (\d+)/.exec(line)?.[1] ?? [])).toEqual(times(5000, String));
  });

  test('stream keeps the lines for a failure if the level hides them', async () => {
    const { log, pipe } = onPipe({ level: 'error' });
    await failure(sh(log, 'echo why; exit 1', { output: 'stream' }));
    expect(pipe.lines).toEqual(['✗ run (error=sh exited with code 1)', '  │ why']);
  });
});

describe('a failure', () => {
  test.each([2200, 2201, 1_000_000])(
    'of %i lines prints at most the first 200 and the last 2,000',
    async (count) => {
      const { log, pipe } = onPipe();
      await failure(sh(log, `seq ${count}; exit 1`));
      const left = count - 2200;
      expect(pipe.lines.slice(2).map((line) => line.slice(4))).toEqual([
        ...times(200, String),
        ...(left > 0 ? [`(${left} ${left === 1 ? 'line' : 'lines'} left out)`] : []),
        ...times(2000, (n) => String(count - 2000 + n)),
      ]);
    },
  );

  const COUNT = 'echo >> count; wc -l < count | tr -d " "; exit 1';

  test("after retries has each attempt's output under its heading", async () => {
    const { log, pipe } = onPipe();
    expect((await failure(sh(log, COUNT, { cwd: scratch(), retries: 1 }))).stdout).toBe('2\n');
    expect(pipe.lines.slice(2)).toEqual([
      '✗ run (error=sh exited with code 1)',
      '  │ attempt 1',
      '  │   1',
      '  │   failed (error=sh exited with code 1)',
      '  │ attempt 2',
      '  │   2',
    ]);
  });

  test('after very many retries keeps the last ten', async () => {
    const { log, pipe } = onPipe({ level: 'error' });
    await failure(sh(log, COUNT, { cwd: scratch(), retries: 11 }));
    expect(pipe.lines.slice(1, 4)).toEqual([
      '  │ (the output of 2 earlier attempts left out)',
      '  │ attempt 3',
      '  │   3',
    ]);
  });
});

describe('a flood', () => {
  const flags = ['--max-old-space-size=200'];

  test('ends in a maxBuffer failure with a bounded log', async () => {
    const { stdout, stderr } = await runPiped(
      `await log.exec('yes').catch((error) => console.log(error.reason));`,
      { flags },
    );
    expect([stdout, stderr.split('\n').length]).toEqual(['maxBuffer\n', 2204]);
  });

  test.each([
    ['lines', `yes ${'x'.repeat(70)}`],
    ['one endless line', `tr '\\\\0' x < /dev/zero`],
  ])('of %s takes flat memory with capture: false', async (_name, flood) => {
    const source = `
      const quiet = new Logger({ renderer: 'silent' });
      const result = await quiet.exec('sh', ['-c', "${flood} | head -c 500000000"], { capture: false });
      console.log(JSON.stringify(result), process.resourceUsage().maxRSS < 300_000);`;
    expect((await runPiped(source, { flags })).stdout).toBe('{"stdout":"","stderr":"","exitCode":0} true\n');
  });
});

test('merge keeps the order of both streams, and returns them as stdout', async () => {
  const { log } = onPipe();
  expect(await sh(log, 'for n in $(seq 200); do echo out $n; echo err $n >&2; done', { merge: true })).toEqual({
    stdout: times(200, (n) => `out ${n}\nerr ${n}\n`).join(''),
    stderr: '',
    exitCode: 0,
  });
  expect((await failure(log.exec('no-such-program', [], { merge: true }))).reason).toBe('start');
});

describe('with merge', () => {
  afterEach(() => vi.unstubAllEnvs());

  test('a script can write to /dev/stderr and /dev/stdout, and no file is left behind', async () => {
    const folder = scratch();
    vi.stubEnv('TMPDIR', folder);
    const script = 'set -e; echo a > /dev/stderr; echo b | tee /dev/stdout; echo c >> /dev/stdout';
    expect((await sh(onPipe().log, script, { merge: true })).stdout).toBe('a\nb\nb\nc\n');
    expect(readdirSync(folder)).toEqual([]);
  });

  test('a command can write far more than the pipe holds', async () => {
    const { stdout } = await sh(onPipe().log, 'seq 300000 >&2', { merge: true });
    expect(stdout === times(300_000, (n) => `${n}\n`).join('')).toBe(true);
  });

  test('a missing temporary folder changes nothing', async () => {
    vi.stubEnv('TMPDIR', '/gone');
    expect((await sh(onPipe().log, 'echo a > /dev/stderr; echo b', { merge: true })).stdout).toBe('a\nb\n');
  });

  test('a simulated Bun, which cannot read a FIFO as a socket, gets none, and the order is still exact', async () => {
    const { stdout } = await runPiped(`process.versions.bun = '1';
      const script = 'echo a >&2; echo b; [ -p /dev/stdout ] || echo socket';
      process.stdout.write((await log.exec(script, [], { shell: true, merge: true })).stdout);`);
    expect(stdout).toBe('a\nb\nsocket\n');
  });

  describe('and without a FIFO', () => {
    const SCRIPT = 'for n in 1 2 3; do echo e$n >&2; echo o$n; done';
    const exec = (command, args, options) => {
      vi.stubEnv('PATH', scratch());
      return onPipe().log.exec(command, args, { merge: true, ...options });
    };

    test.each([
      ['a program', '/bin/sh', ['-c', SCRIPT], {}],
      ['a shell command', SCRIPT, [], { shell: true }],
    ])('the order is still exact for %s', async (_name, command, args, options) => {
      expect((await exec(command, args, options)).stdout).toBe('e1\no1\ne2\no2\ne3\no3\n');
    });

    test.each([
      ['no-such-program', 'program not found'],
      ['./package.json', 'permission denied'],
    ])('%s is still known as a program that cannot be started', async (command, why) => {
      expect((await failure(exec(command, []))).message).toContain(why);
    });

    test('a variable that sh would drop arrives, and both streams are returned as stdout', async () => {
      const code = `console.error(process.env['INPUT_DRY-RUN'])`;
      const result = await exec(process.execPath, ['-e', code], { env: { 'INPUT_DRY-RUN': 'yes' } });
      expect(result).toMatchObject({ stdout: 'yes\n', stderr: '' });
    });
  });
});

test.each([
  ['a spinner', 'wait |\b/\b-\bdone', 'wait done'],
  ['a counter that ends on its backspaces', 'got  9%\b\b\b10%\b\b\b99%\b\b\b', 'got 99%'],
  ['text rubbed out with spaces', 'a long\b \b\b \b\b \b\b \bb', 'a b'],
  ['text erased with an escape sequence', 'a long\x1b[4D\x1b[Kb', 'a b'],
  ["a manual's bold and underlined letters", 'N\bN_\bx', 'Nx'],
  ['wide characters', 'a 日本\b\b語', 'a 日語'],
  ['more backspaces than text', 'a\b\b\bb', 'b'],
  ['a carriage return too', 'old\rnew 1\b2', 'new 2'],
  ['a colour', '\x1b[32m|\b/\x1b[39m ok', '\x1b[32m/\x1b[39m ok'],
])('a line redrawn with backspaces shows its last version: %s', async (_name, printed, shown) => {
  const { log, pipe } = onPipe({ color: true, level: 'error' });
  const error = await failure(sh(log, 'cat; exit 1', { input: `${printed}\n` }));
  expect([pipe.lines.slice(1), error.stdout]).toEqual([[`  \x1b[2m│\x1b[22m ${shown}`], `${printed}\n`]);
});

test.each([
  ['a\\0b\\0README.md\\0', 'a\0b\0README.md\0'],
  ['o\\0k\\0\\n\\0', 'o\0k\0\n\0'],
  ['\\377\\376o\\0k\\0', 'ok'],
  ['\\357\\273\\277ok\\r\\n', 'ok\r\n'],
])('printf %s is returned as UTF-8 unless it has a byte-order mark', async (format, stdout) => {
  expect((await onPipe().log.exec('printf', [format])).stdout).toBe(stdout);
});

test("the crash report of a command that nobody catches fits a screen, and names the caller's function", async () => {
  for (const options of ['{}', '{ timeout: 100 }']) {
    const { stderr } = await runPiped(`
      async function buildAll() { await log.exec('sh', ['-c', 'sleep 0.3; exit 2'], ${options}); }
      await log.task('building', () => buildAll());`);
    const report = stderr.slice(stderr.indexOf('✗ building')).trimEnd().split('\n').slice(1);
    expect(report.join('\n')).toMatch(/ExecError: .*at buildAll /s);
    expect(
      report.reduce((rows, line) => rows + Math.ceil((line.length || 1) / 80), 0),
      stderr,
    ).toBeLessThanOrEqual(24);
  }
});
