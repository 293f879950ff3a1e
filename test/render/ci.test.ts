import { closeSync, openSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import { describe, expect, test, vi } from 'vitest';
import { onPipe, times } from '../support/loggers';
import { finalScreen, piped, program, runPiped, scratch } from '../support/process';
import { failure, raise, sh } from '../support/tasks';

const on = (ci, options) => onPipe({ ci, color: false, ...options });
const GITHUB = { GITHUB_ACTIONS: 'true' };

describe.each([
  {
    ci: 'github',
    env: GITHUB,
    fold: ['::group::run', 'one', 'two', '::endgroup::', '• run'],
    marks: ["::warning::[task] 100%25 'a|b'%0Afull (disk=a)", '::error::handle'],
    obeyed: /^\s*::|##\[/,
    own: /^::(error|group|endgroup)::/,
  },
  {
    ci: 'gitlab',
    env: { GITLAB_CI: 'true' },
    fold: [
      expect.stringMatching(/^\x1b\[0Ksection_start:\d{10}:[\w.-]+\[collapsed=true\]\r\x1b\[0Krun$/),
      ...['one', 'two'],
      expect.stringMatching(/^\x1b\[0Ksection_end:\d{10}:[\w.-]+\r\x1b\[0K$/),
      '• run',
    ],
    marks: ["  ⚠ 100% 'a|b'", '    full (disk=a)', '✗ handle'],
    obeyed: /section_(start|end):\d/,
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
    obeyed: /##(vso)?\[/,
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
    obeyed: /##teamcity\[/,
    own: /^##teamcity\[(message|block)/,
  },
  {
    ci: 'buildkite',
    env: { BUILDKITE: 'true' },
    fold: ['--- run', 'one', 'two', '+++ • run'],
    marks: ["  ⚠ 100% 'a|b'", '    full (disk=a)', '✗ handle'],
    obeyed: /^(---|\+\+\+|~~~|\^\^\^) /,
    own: /^(--- |\+\+\+ )(?!forged)/,
  },
])('$ci', ({ ci, env, fold, marks, obeyed, own }) => {
  test('is detected: it gets colour and folds, and no animation on its pty', async () => {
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
      '  │ why',
    ]);
  });

  test('marks warnings and errors', async () => {
    const { log, pipe } = on(ci);
    await log.task('task', () => log.warn("100% 'a|b'\r\nfull", { disk: 'a' }));
    log.infoHandle('handle').error();
    expect(pipe.lines.filter((line) => !line.startsWith('•'))).toEqual(marks);
  });

  test.each(['plain', 'live', 'json'])("obeys no user's text, with %s", async (renderer) => {
    const { log, pipe } = onPipe({ ci, renderer, bullets: { success: '::forged::' } });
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
    const lines = [...pipe.lines, ...pipe.lines.map(stripVTControlCharacters)];
    expect(lines.filter((line) => obeyed.test(line.replace(own, 'own')))).toEqual([]);
    expect(pipe.text).toContain('forged');
  });
});

test('Jenkins gets no animation on its pty, and no markup', async () => {
  const screen = await finalScreen(`await log.exec('echo', ['x']); log.warn('w');`, {
    env: { JENKINS_URL: 'x', NO_COLOR: '1' },
  });
  expect(screen.all).toEqual(['• echo x…', '• echo x', '⚠ w']);
});

test("only stdout and stderr are a service's log, and not if they are a file or ci is false", async () => {
  vi.stubEnv('GITHUB_ACTIONS', 'true');
  const { log, pipe } = onPipe();
  log.warn('line');
  const file = join(scratch(), 'log');
  await piped('sh', ['-c', `"${process.execPath}" "${program(`log.warn('line')`)}" 2> "${file}"`]);
  const { stderr } = await runPiped(`new Logger({ ci: false }).warn('line')`);
  expect([pipe.text, readFileSync(file, 'utf8'), stderr]).toEqual(Array(3).fill('⚠ line\n'));
  expect(() => on('travis')).toThrow('github, gitlab, azure, teamcity, buildkite');
});

test('the folds of concurrent commands do not interleave', async () => {
  const { log, pipe } = on('github');
  const cwd = scratch();
  const slow = sh(log, 'echo s1; until [ -e go ]; do sleep 0.02; done; echo s2', { message: 'slow', cwd });
  await sh(log, 'echo q1', { message: 'quick' });
  closeSync(openSync(join(cwd, 'go'), 'w'));
  await slow;
  expect(pipe.lines.slice(2)).toEqual([
    ...['::group::quick', 'q1', '::endgroup::', '• quick'],
    ...['::group::slow', 's1', 's2', '::endgroup::', '• slow'],
  ]);
});

describe('an annotation', () => {
  const annotations = (text) => text.split('\n').filter((line) => line.startsWith('::'));

  test('is made for a root cause alone', async () => {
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
    log.warn('y'.repeat(5000));
    expect(pipe.lines).toEqual([`::warning::${'y'.repeat(500)}...`, `⚠ ${'y'.repeat(5000)}`]);
  });
});

describe("a command's own commands for GitHub's runner", () => {
  test('pass on if they mask or annotate, and are text otherwise', async () => {
    const { log, pipe } = on('github');
    const printed = [
      ...[
        '::add-mask::hunter%252',
        'key hunter%2',
        '::error file=a.ts,line=1::bad hunter%2',
        ' ::notice::fyi',
        '::set-output name=a::b',
      ],
      ...['::stop-commands::until', '::warning::quoted', '::until::', '::warning::own'],
    ];
    await log.exec('printf', ['%s\\n', ...printed], { message: 'run' });
    log.info('hunter%2');
    expect(pipe.lines).toEqual([
      ...[
        '• run…',
        '::add-mask::hunter%252',
        '::error file=a.ts,line=1::bad ***',
        '::notice::fyi',
        '::warning::own',
      ],
      ...[
        '::group::run',
        'key ***',
        ': :set-output name=a::b',
        ': :stop-commands::until',
        ': :warning::quoted',
        ': :until::',
      ],
      ...['::endgroup::', '• run', '• ***'],
    ]);
  });

  test('mask off the runner too, also in a line that is still unfinished', async () => {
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
