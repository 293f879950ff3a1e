import { existsSync, readFileSync, statSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { describe, expect, test } from 'vitest';
import { finalScreen, nodeCall, piped, program, runInPty, runPiped, scratch } from '../support/process';
import { linesIn } from '../support/tee';

function logFile(name = 'run.log') {
  const path = join(scratch(), name);
  return { path, env: { BULLETS_LOG_FILE: path } };
}

describe('the file is whole', () => {
  test.each([
    ["log.fatal('gave up')", ['✗ gave up', '✗ publishing (unfinished)']],
    [
      "throw Object.assign(new Error('no token'), { stack: 'the stack' })",
      ['✗ uncaught error (error=no token, stack=the stack)', '✗ publishing (unfinished)'],
    ],
    ["process.kill(process.pid, 'SIGKILL')", []],
  ])('after %s', async (ending, last) => {
    const { path } = logFile();
    await runPiped(`log.tee(${JSON.stringify(path)});
      log.task('publishing', () => { log.debug('inside'); return sleep(1e5); }, { grouped: true });
      ${ending};`);
    expect(linesIn(path)).toEqual(['• publishing…', '  ○ inside', ...last]);
  });

  test('after Ctrl-C, with the rollback', async () => {
    const { path, env } = logFile();
    const run = runInPty(
      `const options = { signal: bullets.interruptSignal(), rollback: () => log.debug('untagged') };
      await log.exec('sh', ['-c', 'echo uploading; exec sleep 60'], { ...options, message: 'publishing' }).catch(() => {});`,
      { env },
    );
    await run.sees('uploading');
    run.type('\x03');
    await run.exit;
    expect(linesIn(path).slice(0, 5)).toEqual([
      '• publishing…',
      '  │ uploading',
      '  • rolling back…',
      '    ○ untagged',
      '  ✓ rolling back',
    ]);
    expect(linesIn(path).at(-1)).toMatch(/publishing \(cancelled: SIGINT/);
  });

  test('when two processes append to it', async () => {
    const { path, env } = logFile();
    const source = (name) => `for (let n = 0; n < 3000; n++) log.debug('${name} ' + n + ' ' + 'x'.repeat(200));`;
    await Promise.all(['a', 'b'].map((name) => runPiped(source(name), { env })));
    for (const name of ['a', 'b']) {
      const own = linesIn(path).filter((line) => line.startsWith(`○ ${name} `));
      expect(own).toEqual(Array.from({ length: 3000 }, (_, n) => `○ ${name} ${n} ${'x'.repeat(200)}`));
    }
  });
});

describe('BULLETS_LOG_FILE', () => {
  test('has each line of the loggers on stdout and stderr once, and no other', async () => {
    const { path, env } = logFile();
    const { stdout, stderr } = await runPiped(
      `log.debug('one');
      new Logger(process.stdout).info('two');
      new Logger({ renderer: 'silent' }).info('three');
      new Logger({ write() {} }).info('private');
      const moved = new Logger({ write() {} });
      moved.configure({ stream: process.stderr, renderer: 'json' }).debug('four');
      require('${resolve('dist/index.cjs')}').log.debug('five');`,
      { env },
    );
    expect([stdout, stderr, linesIn(path)]).toEqual([
      '• two\n',
      '',
      ['○ one', '• two', '• three', '○ four', '○ five'],
    ]);
  });

  test('that ends in .jsonl can be replayed', async () => {
    const { path, env } = logFile('run.jsonl');
    await runPiped("await log.task('build', () => log.debug('quiet'));", { env });
    const { stdout } = await piped(process.execPath, ['dist/cli.js', 'replay', path], { BULLETS_LEVEL: 'debug' });
    expect(stdout).toMatch(/^• build…\n {2}○ quiet\n✓ build\n/);
  });

  test('is left as it is by replay, which would otherwise read its own lines', async () => {
    const { path, env } = logFile('run.jsonl');
    await runPiped("log.info('one');", { env });
    const recorded = readFileSync(path, 'utf8');
    await piped(process.execPath, ['dist/cli.js', 'replay', path], env);
    expect(readFileSync(path, 'utf8')).toBe(recorded);
  });

  test.each([
    ['/', /^⚠ BULLETS_LOG_FILE is ignored\. EISDIR.*\n• one\n$/],
    ['/dev/full', /^• one\n⚠ the log in \/dev\/full is incomplete.*\n$/],
  ])('that is %s warns through a logger that can be heard, if the first is silent', async (path, expected) => {
    const source = "new Logger({ renderer: 'silent' }); log.info('one');";
    expect((await runPiped(source, { env: { BULLETS_LOG_FILE: path } })).stderr).toMatch(expected);
  });

  test('that cannot be opened warns once, also with a nested child', async () => {
    const child = program("log.info('child');");
    const { stderr, code } = await runPiped(
      `new Logger().info('one');
      await log.exec(process.execPath, ['${child}'], { nested: true, message: 'run' });`,
      { env: { BULLETS_LOG_FILE: scratch() } },
    );
    expect([code, stderr.replace(/EISDIR.*/, 'EISDIR')]).toEqual([
      0,
      '⚠ BULLETS_LOG_FILE is ignored. EISDIR\n• one\n• run…\n  • child\n• run\n',
    ]);
  });

  test('has the lines of a worker once, whether it prints them or posts them', async () => {
    const { path, env } = logFile();
    const worker = program(`log.debug('printed');
      const posting = new Logger({ renderer: bullets.toPort(require('node:worker_threads').parentPort) });
      posting.debug('quiet');
      await posting.exec('echo', ['posted'], { message: 'run' });`);
    const { stderr } = await runPiped(
      `await log.attach(new (require('node:worker_threads').Worker)('${worker}'));`,
      { env },
    );
    expect(stderr).toBe('• run…\n• run\n');
    expect(linesIn(path)).toEqual(['○ printed', '○ quiet', '• run…', '  │ posted', '✓ run']);
  });

  test('has each line once if the program gives the same file to tee', async () => {
    const { path, env } = logFile();
    const child = program("log.info('child');");
    await runPiped(
      `const stop = log.tee(${JSON.stringify(path)});
      await log.exec(process.execPath, ['${child}'], { message: 'run' });
      stop();
      log.debug('after');`,
      { env },
    );
    expect(linesIn(path)).toEqual(['• run…', '  │ • child', '✓ run', '○ after']);
  });

  test('that is relative means one file, in whatever folder the program and its children go on', async () => {
    const { path } = logFile();
    const child = program("log.debug('child');");
    const tool = program(`require('node:fs').mkdirSync('sub');
      process.chdir('sub');
      log.debug('tool');
      require('node:child_process').execFileSync(process.execPath, ['${child}']);`);
    const start = `cd ${dirname(path)} && ${nodeCall(tool)}`;
    await piped('sh', ['-c', start], { BULLETS_LOG_FILE: 'run.log' });
    expect(linesIn(path)).toEqual(['○ tool', '○ child']);
  });

  test('is the real file under mock-fs, while a tee stays in the file system in which it was opened', async () => {
    const { path, env } = logFile();
    const [real, mocked] = [logFile().path, logFile().path];
    const { stdout, stderr } = await runPiped(
      `const mock = require(${JSON.stringify(resolve('node_modules/mock-fs'))});
      mock({});
      log.debug('one');
      mock.restore();
      log.tee(${JSON.stringify(real)});
      mock({});
      log.tee(${JSON.stringify(mocked)});
      log.debug('two');
      const text = require('node:fs').readFileSync(${JSON.stringify(mocked)}, 'utf8');
      mock.restore();
      log.debug('three');
      console.log(text.slice(25, -1));`,
      { env },
    );
    expect([stdout, stderr, existsSync(mocked)]).toEqual(['○ two\n', '', false]);
    expect([linesIn(path), linesIn(real)]).toEqual([
      ['○ one', '○ two', '○ three'],
      ['○ two', '○ three'],
    ]);
  });

  test.each([
    ['once', 'new Logger(process.stdout); Promise.reject(error);', ['✗ uncaught error (error=***, stack=s)']],
    ['not if the program handles it', "process.on('uncaughtException', () => {}); throw error;", []],
    [
      'not if a task has shown it',
      "await log.task('t', () => { throw error; });",
      ['• t…', '✗ t (error=***, stack=s)'],
    ],
  ])('has an uncaught error: %s', async (_when, source, lines) => {
    const { path, env } = logFile();
    const start = "log.redact('hunter22'); const error = Object.assign(new Error('hunter22'), { stack: 's' });";
    const { stderr } = await runPiped(start + source, { env });
    expect([stderr.includes('✗ uncaught'), linesIn(path)]).toEqual([false, lines]);
  });

  test("has a command's lines once: as its output, or from its own hand if it has the terminal", async () => {
    const { path, env } = logFile();
    const child = program('log.info(process.argv[2]);');
    await finalScreen(
      `await log.exec(process.execPath, ['${child}', 'recorded'], { message: 'first' });
      await log.exec(process.execPath, ['${child}', 'direct'], { message: 'second', interactive: true });`,
      { env },
    );
    expect(linesIn(path)).toEqual(['• first…', '  │ • recorded', '✓ first', '• second…', '• direct', '✓ second']);
  });
});

describe('the debug lines, stacks and commands of nested children are in the file, and not on the screen', () => {
  const children = () => {
    const inner = program("log.debug('deepest'); log.info('inner');");
    return program(`await log.task('child', async () => {
      log.debug('quiet');
      log.warn('odd', Object.assign(new Error('late'), { stack: 'the stack' }));
      await log.exec('echo', ['printed']);
      await log.exec(process.execPath, ['${inner}'], { nested: true, message: 'grandchild' });
    });`);
  };
  const INSIDE = [
    '  • child…',
    '    ○ quiet',
    '    ⚠ odd (error=late, stack=the stack)',
    '    • echo printed…',
    '      │ printed',
    '    ✓ echo printed',
    '    • grandchild…',
    '      ○ deepest',
    '      • inner',
    '    ✓ grandchild',
    '  ✓ child',
  ];
  const withoutDurations = (text) => text.replace(/[\d.]+m?s\b/g, '').replace(/.*━.*\n/g, '');

  test('under exec', async () => {
    const { path, env } = logFile();
    const source = `await log.exec(process.execPath, ['${children()}'], { nested: true, message: 'run' }); log.summary();`;
    const [alone, teed] = await Promise.all([runPiped(source), runPiped(source, { env })]);
    expect(withoutDurations(teed.stderr)).toBe(withoutDurations(alone.stderr));
    expect(linesIn(path).slice(0, -1)).toEqual(['• run…', ...INSIDE, '✓ run']);
  });

  test('under bullets-log run', async () => {
    const { path, env } = logFile();
    const args = ['dist/cli.js', 'run', '-n', 'tool', nodeCall(children())];
    const [alone, teed] = await Promise.all([{}, env].map((each) => piped(process.execPath, args, each)));
    expect(withoutDurations(teed.stdout)).toBe(withoutDurations(alone.stdout));
    expect(linesIn(path).slice(0, INSIDE.length + 2)).toEqual(['• tool…', ...INSIDE, '✓ tool']);
  });
});

test('the lines of run -p are in the file once', async () => {
  const { path, env } = logFile();
  await piped(process.execPath, ['dist/cli.js', 'run', '-p', '-n', 'a,b', 'expr 100 + 11', 'expr 200 + 22'], env);
  expect(
    readFileSync(path, 'utf8')
      .match(/ (111|222)$/gm)
      .sort(),
  ).toEqual([' 111', ' 222']);
});

test('more output than the heap could hold goes into the file', async () => {
  const { path, env } = logFile();
  const { code } = await runPiped(
    `await log.exec('sh', ['-c', 'yes ${'x'.repeat(999)} | head -n 100000'], { capture: false, message: 'flood' });`,
    { env, flags: ['--max-old-space-size=40'] },
  );
  expect([code, Math.floor(statSync(path).size / 1e6)]).toEqual([0, 103]);
});
