import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { inPty, piped, program, releaseProgram, scratch, until } from '../support/process';
import { isAlive } from '../support/tasks';

const CLI = 'dist/cli.js';
const run = (args, env) => piped(process.execPath, [CLI, 'run', ...args], env);
const runInPty = (args, env) => inPty(process.execPath, [CLI, 'run', ...args], { columns: 100, rows: 30, env });
/** The lines without the timeline, and with each time as `T`. */
const timeless = (text) =>
  text
    .split('\n')
    .filter((line) => line && !line.includes('━'))
    .map((line) => line.replace(/after [\d.]+m?s/, 'after T').replace(/ \(duration=\w+\)|, duration=\w+/, ''));

/** A server that writes its pid to `$PID` once it is up, and a command that waits for that. */
const SERVER = 'echo listening; echo $$ > $PID; exec sleep 600';
const WAIT = 'until [ -s $PID ]; do sleep 0.05; done';
const pidFile = () => join(scratch(), 'pid');
const serverRuns = (PID) => isAlive(Number(readFileSync(PID, 'utf8')));

describe('run -p', () => {
  test('keeps esbuild --watch running, and shows its lines behind aligned names in colour', async () => {
    const DIR = scratch();
    const built = () => existsSync(join(DIR, 'out.js')) && readFileSync(join(DIR, 'out.js'), 'utf8');
    writeFileSync(join(DIR, 'in.js'), 'first()');
    const watch = 'esbuild $DIR/in.js --outfile=$DIR/out.js --watch';
    const terminal = runInPty(['-p', '-n', 'scripts,名前', watch, 'echo up; cat'], { DIR });
    await terminal.sees(/^scripts \| \[watch\] build finished/m);
    await terminal.sees(/^名前 {4}\| up$/m);
    writeFileSync(join(DIR, 'in.js'), 'second()');
    await until(() => built() === 'second();\n');
    terminal.type('\x03');
    expect((await terminal.exit).signal).toBe(2);
    expect(timeless(terminal.screen.text).at(-1)).toBe('⚠ run cancelled after T (2 cancelled)');
    expect(terminal.screen.writes.join('')).toContain('\x1b[36mscripts |');
    expect(terminal.screen.writes.join('')).toContain('\x1b[35m名前    |');
  });

  test('in a pipe shows each line as it comes, and shortens a command that has no name', async () => {
    const file = program(`log.info('ready'); await release(); process.stdout.write('no line break');`);
    const line = `node $FILE --a-long-option --port=3000`;
    const terminal = inPty('sh', ['-c', `node ${CLI} run -p '${line}' | cat`], {
      columns: 100,
      env: { FILE: file },
    });
    await terminal.sees('ready');
    releaseProgram(file);
    await terminal.exit;
    expect(timeless(terminal.screen.text)).toEqual([
      '• running node $FILE .. --port=3000',
      'node $FILE .. --port=3000 | • ready',
      'node $FILE .. --port=3000 | no line break',
      `✓ ${line}`,
      '✓ run succeeded after T (1 done)',
    ]);
  });

  test('splits no word when it shortens a command, since it may be a secret that a CI service masks', async () => {
    const secret = 'ghp_0123456789abcdefghijklmnop';
    const { stdout } = await run(['-p', `true ${secret} --last`, `true --first ${secret}`, `true ${secret}`]);
    expect(timeless(stdout)[0]).toBe(`• running true .. --last, true .. ${secret}, true ${secret}`);
  });

  test('ends the others after a failure, and exits with its code', async () => {
    const PID = pidFile();
    const { code, stdout } = await run(['-p', '-n', 'web,api', SERVER, `${WAIT}; exit 3`], { PID });
    expect([code, serverRuns(PID)]).toEqual([3, false]);
    expect(stdout).toMatch(/✗ api \(error=.* exited with code 3.*⚠ web \(cancelled.*\(1 failed, 1 cancelled\)/s);
  });

  test.each([
    [['-k', '-n', 'a,b', 'exit 4', 'sleep 0.2; echo late'], 4, /b \| late\n.*\(1 done, 1 failed\)/s],
    [['--timeout', '0.2s', 'sleep 600'], 124, /✗ sleep 600 \(error=.*timed out/],
    [
      ['--retries', '1', '-n', 'a', 'exit 5'],
      5,
      /a \| exit 5 exited with code 5; starting it again\n✗ a .*\(1 failed\)/s,
    ],
  ])('%j exits with %i', async (args, code, text) => {
    expect(await run(['-p', ...args])).toMatchObject({ code, stdout: expect.stringMatching(text) });
  });

  test('prints the output of a failure when the level hides lines', async () => {
    const { stdout } = await run(['-p', 'echo $((6 * 7)); exit 1'], { BULLETS_LEVEL: 'warn' });
    expect(stdout).toContain('│ 42\n');
  });

  test("under GitHub registers one command's mask, and hides the secret in the lines of another", async () => {
    const SEEN = join(scratch(), 'seen');
    const masks = 'echo ::add-mask::$SECRET; echo registered';
    const leaks = 'until grep -qs registered $SEEN; do sleep 0.05; done; echo token $SECRET';
    const script = `node ${CLI} run -p -n a,b '${masks}' '${leaks}' | tee $SEEN`;
    const { stdout } = await piped('sh', ['-c', script], { SEEN, SECRET: 'hunter2', GITHUB_ACTIONS: 'true' });
    expect(stdout.match(/^.*hunter2.*$/gm)).toEqual(['::add-mask::hunter2']);
    expect(stdout).toContain('token ***\n');
  });

  test.each([
    [{ GITHUB_ACTIONS: 'true' }, ['::add-mask::hunter2', '::error file=a.ts::***']],
    [{}, null],
  ])("with %j passes on a command's annotations, but none that it marks as untrusted", async (env, commands) => {
    const LINES =
      '::add-mask::hunter2\n::error file=a.ts::hunter2\n::set-env name=A::b\n::stop-commands::x\n::error::forged';
    const { stdout, stderr } = await run(['-p', 'echo "$LINES"'], { ...env, LINES });
    expect([stdout.match(/^::.*/gm), stderr]).toEqual([commands, '']);
  });

  test.each([
    ['a question', 'printf "Use another port? "; sleep 600', /^a \| Use another port\?$/m],
    ['dots that keep coming', 'while printf .; do sleep 0.05; done', /^a \| \.+\na \| \.+$/m],
  ])('shows %s before the line has its end, and only once', async (_name, line, shown) => {
    const terminal = runInPty(['-p', '-n', 'a', line]);
    await terminal.sees(shown);
    terminal.type('\x03');
    await terminal.exit;
    expect(terminal.screen.text).not.toMatch(/port.*port/s);
  });

  test('keeps every line of a flood on a terminal, and records each as an event', async () => {
    const lines = Array.from({ length: 500 }, (_, index) => `a | ${index + 1}`);
    const terminal = runInPty(['-p', '-n', 'a', 'seq 500']);
    await terminal.exit;
    const { stdout } = await run(['-p', '-n', 'a', 'seq 500'], { BULLETS_RENDERER: 'json', NO_COLOR: '1' });
    const messages = stdout.split('\n', 501).map((line) => JSON.parse(line).message);
    expect([terminal.screen.all.slice(1, 501), messages.slice(1)]).toEqual([lines, lines]);
  });

  test('shows only the outcome of a command that succeeds at its second attempt', async () => {
    const { stdout } = await run(['-p', '--retries', '1', '-n', 'a', 'rm $PID 2>&- || ! touch $PID'], {
      PID: pidFile(),
    });
    expect(timeless(stdout).slice(1)).toEqual([
      expect.stringMatching(/^a \| .*; starting it again$/),
      '✓ a',
      '✓ run succeeded after T (1 done)',
    ]);
  });

  test('ends the commands when the reader of its output has gone', async () => {
    const PID = pidFile();
    const chatty = 'echo $$ > $PID; while echo line; do sleep 0.05; done';
    const script = `(node ${CLI} run -p '${chatty}'; echo $? >&2) | head -n 2`;
    const { stderr } = await piped('sh', ['-c', script], { PID });
    expect([stderr, serverRuns(PID)]).toEqual(['141\n', false]);
  });

  test.each([
    ['-p', '-p', 'outer | inner | 42\n'],
    ['-p', '-v', 'outer |   │ 42\n'],
    ['-v', '-p', '  inner | 42\n  ✓ inner'],
  ])('run %s shows the lines of a run %s inside it', async (outer, inner, text) => {
    const { code, stdout } = await run([
      outer,
      '-n',
      'outer',
      `node ${CLI} run ${inner} -n inner 'echo $((6 * 7))'`,
    ]);
    expect([code, stdout]).toEqual([0, expect.stringContaining(text)]);
  });
});

describe('run --race', () => {
  test('waits for a server that needs more than a second to close', async () => {
    const FILE = program(`
      const timer = stayAlive();
      process.on('SIGTERM', () => setTimeout(() => [console.log('closed'), clearInterval(timer)], 1500));
      (await import('node:fs')).writeFileSync(process.env.PID, String(process.pid));`);
    const { code, stdout } = await run(['--race', '-n', 'server', 'node $FILE', WAIT], { FILE, PID: pidFile() });
    expect([code, stdout]).toEqual([0, expect.stringMatching(/^server +\| closed$/m)]);
  });

  test.each([
    [['-p'], 0, '✓ run succeeded after T (1 done)'],
    [[], 7, '✗ run failed after T (1 failed)'],
  ])('with %j ends the server, and exits with the code %i of the tests', async (options, code, verdict) => {
    const PID = pidFile();
    const result = await run([...options, '--race', '-n', 'server,tests', SERVER, `${WAIT}; exit ${code}`], {
      PID,
    });
    expect([result.code, serverRuns(PID)]).toEqual([code, false]);
    expect(timeless(result.stdout)).toEqual(
      expect.arrayContaining(['server | listening', '• stopped server, because tests has ended', verdict]),
    );
  });
});

describe('run --until', () => {
  const untilTests = (PID, ...lines) => run(['--until', 'tests', '-n', 'server,tests', ...lines], { PID });

  test.each([
    [0, '✓ run succeeded after T (1 done)'],
    [7, '✗ run failed after T (1 failed)'],
  ])('ends the server when the tests exit with %i, and exits with that', async (code, verdict) => {
    const PID = pidFile();
    const result = await untilTests(PID, SERVER, `${WAIT}; exit ${code}`);
    expect([result.code, serverRuns(PID)]).toEqual([code, false]);
    expect(timeless(result.stdout)).toEqual(
      expect.arrayContaining(['server | listening', '• stopped server, because tests has ended', verdict]),
    );
  });

  test('lets the tests go on after a server has exited with 0', async () => {
    const tests = `${WAIT}; while kill -0 $(cat $PID) 2>&-; do sleep 0.05; done; sleep 0.2; exit 5`;
    const { code, stdout } = await untilTests(pidFile(), 'echo $$ > $PID', tests);
    expect([code, stdout]).toEqual([5, expect.stringContaining('(1 done, 1 failed)')]);
  });

  test('fails with the code of a server that fails first, and cancels the tests', async () => {
    const { code, stdout } = await untilTests(pidFile(), 'exit 3', 'sleep 600');
    expect([code, stdout]).toEqual([3, expect.stringMatching(/⚠ tests \(cancelled.*\(1 failed, 1 cancelled\)/s)]);
  });
});
