import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { anyFrame } from '../support/loggers';
import { inPty, piped, program, runPiped, scratch, until } from '../support/process';
import { isAlive } from '../support/tasks';

const CLI = 'dist/cli.js';
const cli = (args, env) => piped(process.execPath, [CLI, ...args], env);
const cliInPty = (args, options) => inPty(process.execPath, [CLI, ...args], { columns: 100, rows: 20, ...options });
/** The lines without the timeline, and with each time as `T`. */
const timeless = (lines) =>
  lines.filter((line) => line && !line.includes('━')).map((line) => line.replace(/after [\d.]+m?s/, 'after T'));
const linesOf = ({ stdout }) => timeless(stdout.split('\n'));

describe('run', () => {
  test("is quiet on success, finds the project's binaries, and ends with the timeline", async () => {
    const result = await cli(['run', 'echo noise', 'esbuild --version']);
    expect([result.code, result.stderr, linesOf(result)]).toEqual([
      0,
      '',
      [
        '• echo noise…',
        '✓ echo noise',
        '• esbuild --version…',
        '✓ esbuild --version',
        '✓ run succeeded after T (2 done)',
      ],
    ]);
    expect(result.stdout).toMatch(/\n {2}echo noise +━+ .*\n {2}esbuild --version +━+ .*\n$/);
  });

  test('stops at a failure, prints its stdout and stderr in order, and exits with its code', async () => {
    const bad = 'echo a; echo b >&2; echo c; exit 3';
    const result = await cli(['run', bad, 'true']);
    expect([result.code, ...linesOf(result).slice(1, -1)]).toEqual([
      3,
      `✗ ${bad} (error=${bad} exited with code 3)`,
      '  │ a',
      '  │ b',
      '  │ c',
      '○ true (not run)',
      '✗ run failed after T (1 failed, 1 not run)',
    ]);
  });

  test.each([
    [['-j', '2', 'sleep 60', 'exit 5'], 5, '(1 failed, 1 cancelled)'],
    [['--timeout', '0.2s', 'sleep 60'], 124, 'timed out after 200 ms'],
    [['--retries', '2', 'exit 1'], 1, '│ attempt 3'],
    [['kill -KILL $$'], 137, 'SIGKILL'],
    [['-n', 'first', '--', 'true', 'exit 4'], 4, '✓ first\n• exit 4…'],
    [['-v', 'printf "[%s]" {@}', '--', 'a b', '-k'], 0, '│ [a b][-k]'],
    [['-v', `printf "[%s]" {@} '{@}' "test -- {@}"`], 0, '│ [{@}][test -- {@}]\n'],
    [['cat'], 0, '✓ cat'],
    [['no-such-program'], 127, 'not found'],
    [['-v', 'echo $((6 * 7))'], 0, '…\n  │ 42\n✓'],
  ])('%j exits with %i', async (args, code, text) => {
    expect(await cli(['run', ...args])).toMatchObject({ code, stdout: expect.stringContaining(text) });
  });

  test('-k exits with the code of the command that fails first in time', async () => {
    const DONE = join(scratch(), 'done');
    const late = 'until [ -e $DONE ]; do sleep 0.05; done; exit 4';
    const { code, stdout } = await cli(['run', '-k', '-j2', late, 'exit 5', 'touch $DONE'], { DONE });
    expect([code, stdout]).toEqual([5, expect.stringContaining('(1 done, 2 failed)')]);
  });

  test('folds output in CI', async () => {
    expect((await cli(['run', 'echo $((6 * 7))'], { GITHUB_ACTIONS: 'true' })).stdout).toContain(
      '::group::echo $((6 * 7))\n42\n::endgroup::',
    );
  });

  test.each([
    [[], { GITLAB_CI: 'true' }, ''],
    [['--race'], { GITLAB_CI: 'true' }, ''],
    [['-p'], { GITLAB_CI: 'true' }, '1'],
    [['-p'], {}, ''],
    [['--color'], { NO_COLOR: '1' }, '1'],
    [['--color'], { FORCE_COLOR: '3' }, '3'],
  ])('with %j and %j sets FORCE_COLOR to "%s"', async (options, env, value) => {
    const OUT = join(scratch(), 'out');
    await cli(['run', ...options, 'printf "$FORCE_COLOR$NO_COLOR" > $OUT'], { ...env, OUT });
    expect(readFileSync(OUT, 'utf8')).toBe(value);
  });

  test('on a terminal puts no colour codes into a file or a command substitution', async () => {
    const OUT = join(scratch(), 'out');
    const run = cliInPty(['run', 'node -p 6*7 > $OUT', 'test "$(node -p 6*7)" = 42'], { env: { OUT } });
    expect([(await run.exit).exitCode, readFileSync(OUT, 'utf8')]).toEqual([0, '42\n']);
  });

  test('-i lets each command ask on the terminal before the next one starts', async () => {
    const ask = 'printf "sure? "; read answer; test "$answer" = yes';
    const run = cliInPty(['run', '-i', '-n', 'ask,again,deploy', ask, `printf really; ${ask}`, 'true']);
    await run.sees('sure?');
    run.type('yes\r');
    await run.sees('reallysure?');
    run.type('no\r');
    expect((await run.exit).exitCode).toBe(1);
    expect(run.screen.text).toMatch(/sure\? yes\n✓ ask\n.*reallysure\? no\n✗ again .*\n○ deploy \(not run\)/s);
  });

  test('-i shows a question when the log is piped', async () => {
    const run = inPty('sh', ['-c', `node ${CLI} run -i -n ask 'printf sure?; read answer' | cat`]);
    await run.sees('│ sure?');
    run.type('yes\r');
    await run.exit;
    expect(run.screen.text).toContain('✓ ask');
  });

  test('on a terminal shows waiting commands and the last lines of output, and nests a child that uses the library', async () => {
    const file = program(`await log.task('inner', async () => { console.log('rolling'); await release(); });`);
    const run = cliInPty(['run', '-j2', 'node $FILE', 'until [ -e $DONE ]; do sleep 0.05; done', 'true'], {
      env: { FILE: file, DONE: join(file, '../done'), FORCE_COLOR: '0' },
    });
    await run.sees(/rolling\n.*inner/);
    expect(anyFrame(run.screen.all)).toEqual([
      '@ node $FILE',
      '  │ rolling',
      '  @ inner',
      expect.stringMatching(/^@ until/),
      '◦ true',
    ]);
    await piped('touch', [join(file, '../go')]);
    await run.sees('✓ true');
    await piped('touch', [join(file, '../done')]);
    expect((await run.exit).exitCode).toBe(0);
    expect(timeless(run.screen.all)).toEqual([
      '✓ node $FILE',
      '  ✓ inner',
      '✓ true',
      expect.stringMatching(/^✓ until/),
      '✓ run succeeded after T (4 done)',
    ]);
  });

  test.each([
    ['Ctrl-C', (run) => run.type('\x03'), 2],
    ['SIGTERM', (run) => run.kill('SIGTERM'), 15],
  ])('on %s ends the commands, and then dies of that signal', async (_name, interrupt, signal) => {
    const PID = join(scratch(), 'pid');
    const run = cliInPty(['run', `sleep 60 & echo $! > $PID; wait`, 'true'], {
      env: { PID },
    });
    await until(() => existsSync(PID) && readFileSync(PID, 'utf8'));
    interrupt(run);
    expect([(await run.exit).signal, isAlive(Number(readFileSync(PID, 'utf8')))]).toEqual([signal, false]);
    expect(timeless(run.screen.all).slice(-2)).toEqual([
      '○ true (not run)',
      '⚠ run cancelled after T (1 cancelled, 1 not run)',
    ]);
  });
});

describe.each([
  ['a list', []],
  ['-p', ['-p']],
])('run with %s, on Ctrl-C', (_name, options) => {
  test('waits for a server that needs 2 s to close, sends it no second signal, and stops the script around it', async () => {
    const FILE = program(`
      const timer = stayAlive();
      process.on('SIGTERM', () => process.exit(1));
      process.once('SIGINT', () => setTimeout(() => [console.log('closed'), clearInterval(timer)], 2000));
      console.log('listening');`);
    const script = `node ${CLI} run ${options} -n server 'node $FILE; true'; echo next`;
    const terminal = inPty('bash', ['-c', script], { columns: 100, rows: 20, env: { FILE } });
    await terminal.sees('listening');
    terminal.type('\x03');
    expect((await terminal.exit).signal).toBe(2);
    expect(terminal.screen.text).toMatch(/ closed\n.*run cancelled after/s);
    expect(terminal.screen.text).not.toContain('next');
  });
});

describe('replay', () => {
  const event = (more) => JSON.stringify({ v: 1, source: 's', kind: 'task', ...more });

  test("shows the first release's recording, with one root cause", async () => {
    const { code, stdout } = await cli(['replay', 'test/fixtures/events-v1.jsonl']);
    expect([code, stdout]).toEqual([
      0,
      expect.stringMatching(/^• releasing\n.*\n✗ run failed after .*1 failed.*\n {2}✗ upload \(error=reset\)\n/s),
    ]);
  });

  test('adds no summary to a recording of release 0.2.0 that ends with one', async () => {
    const { stdout } = await cli(['replay', 'test/fixtures/events-0.2.0.jsonl']);
    expect(stdout.match(/\w+ failed after \w+/g)).toEqual(['release failed after 609ms']);
  });

  test.each([
    ['a summary', `log.summary('ship')`, ['ship succeeded']],
    ['a summary and a line', `log.summary('ship'); log.info('bye')`, ['ship succeeded']],
    [
      'a task after a summary',
      `log.summary('ship'); await log.task('b', () => {})`,
      ['ship succeeded', 'run succeeded'],
    ],
    ['a line that reads like a summary', `log.error('upload failed after 3s')`, ['upload failed', 'run succeeded']],
    [
      'a success that reads like a summary',
      `log.success('upload succeeded after 3 attempts'); log.success('deploy succeeded after 3s')`,
      ['upload succeeded', 'deploy succeeded', 'run succeeded'],
    ],
  ])('sums up each task once when the recording ends with %s', async (_name, ending, verdicts) => {
    const file = program(`await log.task('a', () => {}); ${ending}`);
    const { stdout } = await piped('sh', ['-c', `BULLETS_RENDERER=json node ${file} 2>&1 | node ${CLI} replay`]);
    expect(stdout.match(/\w+ \w+(?= after )/g)).toEqual(verdicts);
  });

  const replayed = (...events) => {
    const file = join(scratch(), 'run.jsonl');
    writeFileSync(file, events.map(event).join('\n'));
    return cli(['replay', file]);
  };

  test('knows a summary by its key, whatever its wording', async () => {
    const recorded = await runPiped(`log.summary('ship')`, { env: { BULLETS_RENDERER: 'json' } });
    const summary = { ...JSON.parse(recorded.stderr), message: 'all is well' };
    const { stdout } = await replayed({ type: 'end', id: 9, message: 'build' }, summary);
    expect(stdout).toBe('✓ build\n✓ all is well\n');
  });

  test('ends the rows of a recording that was cut off at its last recorded time', async () => {
    const { stdout } = await replayed(
      { type: 'start', id: 1, message: 'build', time: 1e12, elapsed: 0 },
      { type: 'start', id: 2, message: 'upload', time: 1e12 + 30_000, elapsed: 0 },
      { type: 'update', id: 2, message: 'upload', time: 1e12 + 50_000, elapsed: 20_000, paused: true },
      { type: 'log', kind: 'line', id: 3, message: 'linking', time: 1e12 + 90_000 },
    );
    expect(stdout).toMatch(/^✗ build .*duration=1m30s.*\n✗ upload .*duration=20s.*\n✗ run failed after 1m30s/m);
  });

  test('shows standard input as it arrives, and sums it up with the recorded times', async () => {
    const file = program(`
      console.log('${event({ type: 'start', id: 1, message: 'build', time: 1e12 })}');
      await release();
      console.log('${event({ type: 'end', id: 1, message: 'build', time: 1e12 + 30_000, elapsed: 30_000 })}');
      console.log('${event({ type: 'end', id: 2, message: 'ship', time: 1e12 + 120_000, elapsed: 90_000 })}');`);
    const run = inPty('sh', ['-c', `node ${file} | node ${CLI} replay`], { columns: 80 });
    await run.sees(/^. build/);
    await piped('touch', [join(file, '../go')]);
    await run.exit;
    expect(run.screen.all).toEqual([
      '✓ build (duration=30s)',
      '✓ ship (duration=1m30s)',
      '✓ run succeeded after 2m00s (2 done)',
      `  build  ${'━'.repeat(10).padEnd(40)}    30s`,
      `  ship   ${'━'.repeat(30).padStart(40)}  1m30s`,
    ]);
  });
});

test.each([
  [['info', '- dashed', 'b=1', '2=x=y'], '• - dashed (b=1, 2=x=y)\n'],
  [['warn', 'careful'], '⚠ careful\n'],
  [['error', '--', '--help'], '✗ --help\n'],
  [['success', 'done'], '✓ done\n'],
])('%j logs one line', async (args, stderr) => {
  expect(await cli(args)).toMatchObject({ code: 0, stdout: '', stderr });
});

test.each([
  [['--version'], `${JSON.parse(readFileSync('package.json', 'utf8')).version}\n`],
  ...[['--help'], ['run', '-h'], ['info', '--help']].map((args) => [args, expect.stringMatching(/^Usage:/)]),
])('%j answers on stdout', async (args, stdout) => {
  expect(await cli(args)).toMatchObject({ code: 0, stdout, stderr: '' });
});

test.each([
  [[], 'no command'],
  [['walk'], 'unknown command "walk"'],
  [['run'], 'needs a command'],
  [['run', ''], 'empty command'],
  [['run', '--fast', 'true'], "'--fast'"],
  [['run', 'true', '-j'], 'missing'],
  [['run', '-j', '0', 'true'], '-j takes a whole number'],
  [['run', '-p', '-i', 'true'], '-p starts all commands at once, and cannot go with -i'],
  [['run', '--race', '-j1', 'true', 'true'], '--race starts all commands at once, and cannot go with -j 1'],
  [['run', '--race', '-k', 'true'], 'cannot go with -k'],
  [['run', '--until', 'tests', '-n', 'web', 'true', 'false'], 'no command is named "tests": there are web, false'],
  [['run', '--until', 'true', 'true', 'true'], 'several commands are named "true"'],
  [['run', '--until', 'true', '-k', 'true'], '--until ends the other commands, and cannot go with -k'],
  [['run', '--until', 'true', '--race', 'true'], 'cannot go together'],
  [['run', 'npm:nothing'], 'package.json has build, '],
  [['run', '--timeout', '5', 'true'], '--timeout takes a time'],
  [['replay', 'nowhere'], 'cannot read nowhere: no such file'],
  [['replay', 'docs'], 'it is a folder'],
  [['replay', 'a', 'b'], 'one file'],
  [['replay'], 'holds no events'],
  [['info'], 'needs a message'],
  [['info', 'two', 'words'], 'not KEY=VALUE'],
])('%j exits with 2 and one line', async (args, text) => {
  const { code, stdout, stderr } = await cli(args);
  expect([code, stdout, stderr.split('\n')]).toEqual([2, '', [expect.stringContaining(text), '']]);
});
