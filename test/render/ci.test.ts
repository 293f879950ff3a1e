import { once } from 'node:events';
import { closeSync, openSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { onPipe, times } from '../support/loggers';
import { finalScreen, piped, program, runPiped, scratch, until } from '../support/process';
import { failure, never, raise, sh } from '../support/tasks';

const on = (ci, options) => onPipe({ ci, color: false, ...options });
const GITHUB = { GITHUB_ACTIONS: 'true' };

afterEach(() => vi.unstubAllEnvs());

describe.each([
  {
    ci: 'github',
    env: GITHUB,
    fold: ['::group::run', 'one', 'two', '::endgroup::', '• run'],
    marks: ["::warning::[task] 100%25 'a|b'%0Afull (disk=a)", '::error::handle'],
    command: /^\s*::|##\[/,
    own: /^::(error|group|endgroup)::/,
  },
  {
    ci: 'gitlab',
    env: { GITLAB_CI: 'true' },
    fold: [
      expect.stringMatching(/^\x1b\[0Ksection_start:\d{10}:[\w.-]+\[collapsed=true\]\r\x1b\[0Krun$/),
      'one',
      'two',
      expect.stringMatching(/^\x1b\[0Ksection_end:\d{10}:[\w.-]+\r\x1b\[0K$/),
      '• run',
    ],
    marks: ["  ⚠ 100% 'a|b'", '    full (disk=a)', '✗ handle'],
    command: /section_(start|end):\d/,
    own: /^(\x1b\[0K)?section_\w+:\d+:bullets\S+/,
  },
  {
    ci: 'azure',
    env: { TF_BUILD: 'True' },
    fold: ['##[group]run', 'one', 'two', '##[endgroup]', '• run'],
    marks: [
      "##vso[task.logissue type=warning][task] 100%AZP25 'a|b'%0Afull (disk=a)",
      '##vso[task.logissue type=error]handle',
    ],
    command: /##(vso)?\[/,
    own: /^##(vso\[task.logissue|\[(end)?group)/,
  },
  {
    ci: 'teamcity',
    env: { TEAMCITY_VERSION: '2025.11' },
    fold: ["##teamcity[blockOpened name='run']", 'one', 'two', "##teamcity[blockClosed name='run']", '• run'],
    marks: [
      "##teamcity[message text='|[task|] 100% |'a||b|'|nfull (disk=a)' status='WARNING']",
      "##teamcity[message text='handle' status='ERROR']",
    ],
    command: /##teamcity\[/,
    own: /^##teamcity\[(message|block)/,
  },
  {
    ci: 'buildkite',
    env: { BUILDKITE: 'true' },
    fold: ['--- run', 'one', 'two', '+++ • run'],
    marks: ["  ⚠ 100% 'a|b'", '    full (disk=a)', '+++ ✗ handle'],
    command: /^(---|\+\+\+|~~~|\^\^\^) /,
    own: /^(--- |\+\+\+ )(?!forged)/,
  },
])('$ci', ({ ci, env, fold, marks, command, own }) => {
  test('is detected, and gets colour and folds, and no animation on its pty', async () => {
    const source = `await log.exec('echo', ['folded']);`;
    const { stderr } = await runPiped(source, { env });
    expect(stderr).toMatch(/^\x1b\[36m•\x1b\[39m echo folded…\n.+\nfolded\n/s);
    expect((await finalScreen(source, { env })).all[0]).toBe('• echo folded…');
  });

  test("folds a successful command's output, and never a failed one's", async () => {
    const { log, pipe } = on(ci);
    await sh(log, 'echo one; echo two');
    await failure(sh(log, 'echo why; exit 1', { message: 'bad' }));
    expect(pipe.lines).toEqual([
      '• run…',
      ...fold,
      '• bad…',
      expect.stringContaining('exited with code 1'),
      ci === 'github' ? 'why' : '  │ why',
    ]);
  });

  test('marks warnings and errors', async () => {
    const { log, pipe } = on(ci);
    await log.task('task', () => log.warn("100% 'a|b'\r\nfull", { disk: 'a' }));
    log.infoHandle('handle').error();
    expect(pipe.lines.filter((line) => !line.startsWith('•'))).toEqual(marks);
  });

  test.each([
    ['the plain renderer', { ci, renderer: 'plain' }],
    ['the live renderer', { ci, renderer: 'live' }],
    ['the JSON renderer', { ci, renderer: 'json' }],
    ["a stream of the program's own", { renderer: 'plain' }],
    ["the live renderer on a stream of the program's own", { renderer: 'live' }],
    ['ci: false', { ci: false, renderer: 'plain' }],
  ])('logged text cannot forge a command, with %s', async (_name, options) => {
    if (!options.ci) for (const [name, value] of Object.entries(env)) vi.stubEnv(name, value);
    const { renderer } = options;
    const { log, pipe } = onPipe({ ...options, bullets: { success: '::forged::' } });
    const text = [
      'a\n::forged::x\r \u00a0::forged::\n\x1b[31m:\x1b[1m:forged::\nb ##[forged]x ###[forged] \x1b]8;;##[forged]\x07\n:::forged::',
      'x ##vso[forged] #\x1b[1m#vso[forged] ##teamcity[forged]',
      '--- forged\n\x1b[1m+++ forged\n~~~ forged\n^^^ +++',
      ...(renderer === 'json' ? [] : ['\x1b[0Ksection_start:1:forged\r\x1b[0K']),
    ].join('\n');
    log.info(text, { [text]: text });
    log.success('m');
    log.error(text);
    log.spinner(text).updateMessage(`${text}!`).stop();
    log.writer().write(text);
    await log.exec('printf', ['%s', text], { message: text });
    await log.exec('printf', ['%s', text], { output: 'stream' });
    await failure(sh(log, 'cat; exit 1', { input: text }));
    const lines = [...pipe.lines, ...pipe.lines.map(stripVTControlCharacters)];
    expect(lines.filter((line) => command.test(line.replace(own, 'own')))).toEqual([]);
    expect(pipe.text).toContain('forged');
  });
});

test('Jenkins gets no animation on its pty, and no markup', async () => {
  const screen = await finalScreen(`await log.exec('echo', ['x']); log.warn('w');`, {
    env: { JENKINS_URL: 'x', NO_COLOR: '1' },
  });
  expect(screen.all).toEqual(['• echo x…', '• echo x', '⚠ w']);
});

test('markup is written only to stdout and stderr, and not if they are a file or ci is false', async () => {
  vi.stubEnv('GITHUB_ACTIONS', 'true');
  const { log, pipe } = onPipe();
  log.warn('line');
  const file = join(scratch(), 'log');
  await piped('sh', ['-c', `"${process.execPath}" "${program(`log.warn('line')`)}" 2> "${file}"`]);
  const { stderr } = await runPiped(`new Logger({ ci: false }).warn('line')`);
  expect([pipe.text, readFileSync(file, 'utf8'), stderr]).toEqual(Array(3).fill('⚠ line\n'));
  expect(() => on('travis')).toThrow('github, gitlab, azure, teamcity, buildkite');
});

test('markup is still written while mock-fs makes stderr look like a file', async () => {
  const mockFs = createRequire(import.meta.url).resolve('mock-fs');
  const source = `(await import('${mockFs}')).default({}); new Logger().warn('line');`;
  expect((await runPiped(source, { env: GITHUB })).stderr).toBe('::warning::line\n');
});

test('the folds of concurrent commands do not interleave', async () => {
  const { log, pipe } = on('github');
  const cwd = scratch();
  const slow = sh(log, 'echo s1; until [ -e go ]; do sleep 0.02; done; echo s2', { message: 'slow', cwd });
  await sh(log, 'echo q1', { message: 'quick' });
  closeSync(openSync(join(cwd, 'go'), 'w'));
  await slow;
  expect(pipe.lines.slice(2)).toEqual([
    '::group::quick',
    'q1',
    '::endgroup::',
    '• quick',
    '::group::slow',
    's1',
    's2',
    '::endgroup::',
    '• slow',
  ]);
});

describe('an annotation', () => {
  const annotations = (text) => text.split('\n').filter((line) => line.startsWith('::'));

  test('is made for the root cause, and not for the tasks and lines that repeat it', async () => {
    const { log, pipe } = on('github');
    const inner = () => [log.spinner('other'), log.task('c', () => raise(new Error('disk full')))][1];
    const wrap = () => log.task('b', inner).catch((cause) => raise(new Error('no release', { cause })));
    const error = await failure(log.task('a', wrap));
    log.error(error);
    log.error('failed', error);
    log.withError(error).error('failed');
    expect(annotations(pipe.text)).toEqual(['::error::[a › b] c (error=disk full)']);
    expect(pipe.lines).toContain('✗ a (error=no release)');
  });

  test('is made once for a failure in a nested child, and for work that an exit cuts short', async () => {
    const child = program(
      `await log.task('a', () => log.task('b', () => { throw new Error('no'); })).catch(() => process.exit(1));`,
    );
    const { stderr } = await runPiped(
      `await log.exec(process.execPath, ['${child}'], { nested: true, message: 'child' }).catch(() => {});
      await log.task('c', () => log.task('d', () => process.exit(1)));`,
      { env: GITHUB },
    );
    expect(annotations(stderr)).toEqual(['::error::[child › a] b (error=no)', '::error::[c] d (unfinished)']);
  });

  test('is short, and the rest follows as ordinary lines', () => {
    const { log, pipe } = on('github');
    const lines = times(100, (n) => `${n} ${'x'.repeat(80)}`);
    log.error('failed', { code: 1, error: lines.join('\n') });
    expect(pipe.lines).toEqual([
      `::error::failed (code=1, error=${lines[0]})`,
      '  error=',
      ...lines.map((line) => `  │ ${line}`),
    ]);
    pipe.text = '';
    const words = (count) => Array(count).fill('yyyyyy').join(' ');
    log.warn(words(700));
    expect(pipe.lines).toEqual([`::warning::${words(71)}...`, `⚠ ${words(700)}`]);
  });
});

describe('the workflow commands that a program prints', () => {
  test('reach the runner if they are masks or annotations, and are defused otherwise', async () => {
    const { log, pipe } = on('github');
    const printed = [
      '::add-mask::hunter%252',
      'key hunter%2',
      '::error file=a.ts,line=1::bad hunter%2',
      ' ::notice::fyi',
      '::set-output name=a::b',
      '::stop-commands::until',
      '::warning::quoted',
      '::until::',
      '::warning::own',
    ];
    await log.exec('printf', ['%s\\n', ...printed], { message: 'run' });
    log.info('hunter%2');
    expect(pipe.lines).toEqual([
      '• run…',
      '::add-mask::hunter%252',
      '::error file=a.ts,line=1::bad ***',
      '::notice::fyi',
      '::warning::own',
      '::group::run',
      'key ***',
      ': :set-output name=a::b',
      ': :stop-commands::until',
      ': :warning::quoted',
      ': :until::',
      '::endgroup::',
      '• run',
      '• ***',
    ]);
  });

  test('hide a masked value outside CI too, even while its line is unfinished', async () => {
    const { log, pipe } = onPipe();
    const events = [];
    log.subscribe((event) => events.push(event));
    await failure(sh(log, 'printf ::add-mask::hun; sleep 0.2; echo ter2; echo ::error::hunter2; exit 1'));
    log.writer().write('::add-mask::other\nother\n');
    expect(pipe.lines.slice(2)).toEqual(['  │ ::error::***', '│ ***']);
    expect(JSON.stringify(events)).not.toContain('hun');
  });

  test('reach the runner from inside a nested child', async () => {
    const child = program(
      `await log.exec('printf', ['::add-mask::%s%s\\n', 'hun', 'ter2'], { message: 'login' });`,
    );
    const { stderr } = await runPiped(
      `await log.exec(process.execPath, ['${child}'], { nested: true }); log.info('hunter2');`,
      {
        env: { ...GITHUB, NO_COLOR: '1' },
      },
    );
    expect(stderr.split('\n').filter((line) => /hunter2|\*/.test(line))).toEqual(['::add-mask::hunter2', '• ***']);
  });
});

describe('a mask that a command prints', () => {
  const MASKS = [
    '::ADD-MASK::s3;c%25t',
    '\x1b[0m::add-mask::s3;c%25t',
    '\x1b[2m##[add-mask]s3;c%25t\x1b[22m',
    '##[add-mask]s3%3Bc%25t',
    '##[Add-Mask]s3;c%t\r',
    '##vso[task.setsecret]s3;c%AZP25t',
    '##vso[task.setvariable variable=key;issecret=true]s3;c%t',
    '##vso[task.setVariable isSecret=True;variable=key;]s3%3Bc%t',
  ];

  describe.each([
    ['github', ['::add-mask::s3;c%25t']],
    ['azure', ['##vso[task.setsecret]s3;c%AZP25t']],
    ['gitlab', []],
  ])('under %s', (ci, registered) => {
    test.each(MASKS)('is hidden, and registered if the service can: %j', (mask) => {
      const { log, pipe } = on(ci);
      log.writer().write(`${mask}\nkey s3;c%t\n`);
      expect(pipe.lines).toEqual([...registered, expect.stringMatching(/^(│ )?key \*\*\*$/)]);
    });
  });

  test('keeps the text before it, and a variable that is not secret stays text', () => {
    const { log, pipe } = on('azure');
    log
      .writer()
      .write('got ##vso[task.setsecret]one%0Atwo\n##vso[task.setvariable variable=v;issecret=false]open\n');
    expect(pipe.lines).toEqual([
      '##vso[task.setsecret]one%0Atwo',
      '│ got ',
      '│ ## vso[task.setvariable variable=v;issecret=false]open',
    ]);
  });

  test('is hidden while its line is unfinished', async () => {
    const { log } = onPipe();
    const controller = new AbortController();
    const input = 'got ##vso[task.setsecret]hun';
    const result = failure(sh(log, 'cat; exec sleep 60', { input, signal: controller.signal }));
    await until(() => log.snapshot()[0].detail?.[0]?.includes('*'));
    expect(log.snapshot()[0].detail).toEqual(['got ***']);
    controller.abort();
    await result;
  });

  test('is registered whatever the renderer or the stream, and stays out of JSON on stdout', async () => {
    const { stdout, stderr } = await runPiped(
      `const options = [
        { renderer: { render() {} } },
        { renderer: 'silent' },
        { renderer: 'json', stream: process.stdout },
        { stream: { write() {} } },
        { renderer: 'silent', ci: false },
      ];
      for (const [n, each] of options.entries())
        await new Logger(each).exec('cat', [], { input: '::add-mask::hunter' + n + '\\n::error::x\\n' });`,
      { env: GITHUB },
    );
    expect(stderr).toBe(times(4, (n) => `::add-mask::hunter${n - 1}\n`).join(''));
    expect(stdout).toContain('"type":"end"');
    expect(stdout).not.toContain('hunter');
  });
});

describe("under GitHub, a command's lines are printed as it wrote them, for the problem matchers", () => {
  const REPORT = ['a.ts(1,7): error TS2322: wrong type', '', '/src/b.js', '  1:1\terror  Unexpected var  no-var'];
  const input = `${REPORT.join('\n')}\n`;

  test.each([
    ['when it fails', 1, {}, 1],
    ['when it streams', 1, { output: 'stream' }, 1],
    ['when its output is kept', 0, { output: 'keep' }, 1],
    ['for each attempt', 1, { retries: 1 }, 2],
    ['in a group', 1, { output: 'stream', grouped: true }, 1],
  ])('%s', async (_name, code, { grouped, ...options }, count) => {
    const { log, pipe } = on('github', { timestamps: true, theme: 'goreleaser' });
    await log.task('check', () => sh(log, `cat; exit ${code}`, { input, ...options }).catch(() => {}), { grouped });
    expect(pipe.text.split(`\n${input}`)).toHaveLength(count + 1);
  });

  test('and a line of its own names the task when concurrent tasks take turns', async () => {
    const { log, pipe } = on('github');
    const writers = {};
    const open = (name) =>
      log.task(name, () => {
        writers[name] = log.writer();
        return once(writers[name], 'finish');
      });
    const both = Promise.all([open('a'), open('b')]);
    await until(() => writers.b);
    for (const line of ['a1', 'a2', 'b1', 'a3']) writers[line[0]].write(`${line}\n`);
    expect(pipe.lines.slice(2)).toEqual(['  │ [a]', 'a1', 'a2', '  │ [b]', 'b1', '  │ [a]', 'a3']);
    for (const writer of Object.values(writers)) writer.end();
    await both;
  });
});

test('under Buildkite, a failure and a summary each get a heading', async () => {
  const { log, pipe } = on('buildkite');
  await sh(log, 'echo built', { message: 'build' });
  await failure(sh(log, 'echo why; exit 1', { message: 'test' }));
  log.summary('first');
  await sh(log, 'echo built', { message: 'again' });
  log.summary('second');
  expect(pipe.lines.filter((line) => line.startsWith('+++')).map((line) => line.replace(/ after .*/, ''))).toEqual([
    '+++ • build',
    '+++ ✗ test (error=sh exited with code 1)',
    '+++ ✗ first failed',
    '+++ • again',
    '+++ • second succeeded',
  ]);
});

test('under GitLab, a link is printed as its text, with its colour', async () => {
  const { log, pipe } = on('gitlab', { color: true });
  const link = '\x1b]8;;https://example.com\x07\x1b[1mnotes\x1b[22m\x1b]8;;\x1b\\';
  log.info(link, { link });
  await log.exec('cat', [], { input: link, message: link });
  expect(pipe.lines[0]).toContain(' \x1b[1mnotes\x1b[22m ');
  expect(pipe.text).not.toMatch(/\x1b\]|example/);
});

describe.each([
  ['GitHub', { ci: 'github' }, {}],
  ['any service that sets CI', {}, { CI: 'true' }],
])('under %s, a secret that only the service knows is never cut in two', (_service, options, env) => {
  const SECRET = `ghp_${'Zx9'.repeat(12)}`;
  /** Text in which the secret lies across `position`. */
  const across = (position) =>
    `${'word '.repeat(position).slice(0, position - 20)} ${SECRET} ${'more '.repeat(30)}`;
  const timesOut = (log, title, work) =>
    failure(log.task(title, (task) => [work(task), never()][1], { timeout: 1 }));

  test.each([
    ["in a task's label", (log) => log.task(across(40), () => log.warn('w'), { transient: true })],
    ["in a fold's title", (log) => sh(log, 'echo x', { message: across(40) })],
    ['in the timeline and the titles of a cause', (log) => failure(log.task(across(40), () => raise('no')))],
    ['in a title without white space', (log) => failure(log.task(`${'-'.repeat(20)}${SECRET}`, () => raise('no')))],
    ["in a cause's error", (log) => failure(log.task('t', () => raise(across(300))))],
    ["at the end of a cause's line", (log) => failure(log.task('t', () => raise(across(285))))],
    ['in an annotation', (log) => log.error(across(500))],
    ['in a long command line', (log) => failure(log.exec(`exit 1 #${across(192)}`, [], { shell: true }))],
    ['in a long value', (log) => log.info('m', { value: across(65_536) })],
    ["in a retry's last error", (log) => failure(log.task('t', () => raise(across(200)), { retries: 1 }))],
    ["in a timeout's notes", (log) => timesOut(log, 't', (task) => task.note(across(200)))],
    ["in a timeout's title", (log) => timesOut(log, across(40), () => {})],
    [
      'in a line that never ends',
      (log) => {
        const writer = log.writer();
        writer.write(across(65_600).slice(0, 65_600));
        return once(writer.end(across(65_600).slice(65_600)), 'finish');
      },
    ],
  ])('%s', async (_name, act) => {
    for (const [name, value] of Object.entries(env)) vi.stubEnv(name, value);
    const { log, pipe } = onPipe({ color: false, ...options });
    await act(log);
    log.summary('run', { timeline: true });
    expect(pipe.text).toContain('run ');
    expect(pipe.text.replaceAll(SECRET, '***').match(/ghp_\w*/g)).toBeNull();
  });
});
