import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test, vi } from 'vitest';
import { isInParallelMake } from '../../src/terminal/sharing/neighbours';
import { sleep, times } from '../support/loggers';
import { DIST, inPty, inShell, nodeCall, program, releaseProgram, scratch } from '../support/process';
import { cue, cuedProgram, STOP, STOPPABLE_MACOS } from './handshake';

const FRAME = /[⠋⠙⠹⠸⠼⠴⠦⠧⠇⠏]/;
const RESULTS = times(4, (n) => `result ${n}`);

async function screenOf(script, env) {
  const { screen, exit } = inPty('sh', ['-c', script], { env, rows: 20 });
  await exit;
  return screen;
}

/** Our lines and the other program's. Which of the two prints first is up to the scheduler. */
const byWriter = ({ all }) =>
  [true, false].map((ours) => all.map((line) => line.trim()).filter((line) => line.includes('work') === ours));

describe('the reader of our piped stdout', () => {
  const printing = (print) => `
    const spinner = own.spinner('work');
    await sleep(100);
    for (let n = 1; n <= 4; n++) { ${print}('result ' + n); await sleep(50); }
    spinner.success();`;

  test.each([
    ['console.log', `const own = log;`, 'console.log'],
    [
      'a logger of ours',
      `const own = log; const out = new Logger({ stream: process.stdout, bullets: { info: '' } });`,
      'out.info',
    ],
    [
      'a child',
      'const own = log;',
      `((text) => require('node:child_process').execSync('echo ' + text, { stdio: [0, 1, 'pipe'] }))`,
    ],
    [
      'console.log behind the dashboard',
      `import { dashboard } from '${DIST}/dashboard.js'; const own = new Logger({ renderer: dashboard() });`,
      'console.log',
    ],
  ])('keeps every line that comes from %s', async (_name, setUp, print) => {
    const screen = await screenOf(`${nodeCall(program(setUp + printing(print)))} | tee /dev/null`);
    expect(byWriter(screen)).toEqual([['• work…', '• work'], RESULTS]);
  });

  test('keeps its lines if the first came before the spinner, and with intercept: false', async () => {
    const early = await screenOf(
      `${nodeCall(program(`const own = log; console.log('first'); ${printing('console.log')}`))} | cat`,
    );
    expect(byWriter(early)).toEqual([
      ['• work…', '• work'],
      ['first', ...RESULTS],
    ]);
    const unpatched = await screenOf(
      `${nodeCall(program(`const own = new Logger({ intercept: false }); ${printing('console.log')}`))} | cat`,
    );
    const [ours, theirs] = byWriter(unpatched);
    expect([ours.at(-1), theirs]).toEqual(['• work', RESULTS]);
  });

  test.each([
    ['prints only at its end', 'out=$(CALL); echo "$out"', `spinner.success(); console.log('result');`],
    [
      'prints to a file',
      'CALL > "$FILE"; cat "$FILE"',
      `console.log('result'); await sleep(100); spinner.success();`,
    ],
  ])('does not stop the animation of a program that %s', async (_name, script, end) => {
    const call = nodeCall(program(`const spinner = log.spinner('work'); await sleep(200); ${end}`));
    const screen = await screenOf(script.replace('CALL', call), { FILE: join(scratch(), 'out') });
    expect(screen.all).toEqual(['• work', 'result']);
    expect(screen.writes.join('')).toMatch(FRAME);
  });
});

describe('make', () => {
  /** With two jobs, the other recipe prints while our spinner runs. */
  async function made(flags, env) {
    const ours = program(`const spinner = log.spinner('work');
      require('node:fs').writeFileSync('started', '');
      await release();
      spinner.success();`);
    const theirs =
      'until [ -e started ]; do sleep 0.02; done; for n in 1 2 3 4; do echo result $$n; sleep 0.05; done; touch go';
    writeFileSync(
      join(ours, '../Makefile'),
      `all: ours theirs\nours:\n\t@${nodeCall(ours)}\ntheirs:\n\t@${theirs}\n`,
    );
    if (flags === '-j1') releaseProgram(ours);
    return screenOf(`cd "${join(ours, '..')}" && make ${flags}`, env);
  }

  test.each([
    ['-j8', undefined, false],
    ['-j8', '1', true],
    [' -j', '1', true],
    ['k -j2 --jobserver-auth=3,4', '2', true],
    [' --jobserver-fds=3,4 -j', '1', true],
    ['j', '1', true],
    ['kj', '1', true],
    ['j -- V=1', '1', true],
    [' --no-print-directory -kj', '1', true],
    [' -j1', '1', false],
    ['k', '1', false],
    [' -Iobj', '1', false],
    ['k -- ARGS=a\\ -j', '1', false],
    ['OUT=obj', '1', false],
  ])('MAKEFLAGS=%j with MAKELEVEL=%s is parallel: %s', (flags, level, parallel) => {
    vi.stubEnv('MAKEFLAGS', flags);
    vi.stubEnv('MAKELEVEL', level);
    expect(isInParallelMake()).toBe(parallel);
  });

  test('-j2 keeps every line of the other recipe', async () => {
    expect((await made('-j2')).all.toSorted()).toEqual([...RESULTS, '• work', '• work…']);
  });

  test.each([
    ['-j1', {}],
    ['-j2', { BULLETS_FORCE_TTY: '1' }],
  ])('%s with %j animates', async (flags, env) => {
    expect((await made(flags, env)).writes.join('')).toMatch(FRAME);
  });
});

describe.each([
  ['Linux', ''],
  ['macOS (simulated)', STOPPABLE_MACOS],
])('a background job on %s', (_name, platform) => {
  const SOURCE = `${platform}
    const spinner = new Logger({ discardInput: true }).spinner('work');
    cue('stop').then(() => { ${STOP} });
    await release();
    spinner.success('finished');
    process.exit();`;

  async function expectShellToSurvive(shell, file) {
    await shell.sees('work…');
    for (const n of [1, 2]) {
      shell.type(`echo $((${n} * 21))\r`);
      await shell.sees(`${n * 21}\nready>`);
      // Time for a frame that would erase it.
      await sleep(100);
    }
    releaseProgram(file);
    await shell.sees('finished');
    expect(shell.screen.text).toMatch(
      /echo \$\(\(1 \* 21\)\)\n21\nready> echo \$\(\(2 \* 21\)\)\n42\nready> • finished$/,
    );
  }

  test("leaves the shell's lines alone after &", async () => {
    const [shell, file] = [await inShell(), cuedProgram(SOURCE)];
    shell.type(`${nodeCall(file)} &\r`);
    await expectShellToSurvive(shell, file);
    expect(shell.screen.writes.join('')).not.toMatch(FRAME);
  });

  test("leaves the shell's lines alone after Ctrl-Z and bg", async () => {
    const [shell, file] = [await inShell(), cuedProgram(SOURCE)];
    shell.type(`${nodeCall(file)}\r`);
    await shell.sees(/^. work/m);
    cue(file, 'stop');
    await shell.sees(/Stopped.*\nready>/);
    // A shorter stop is not looked for.
    await sleep(50);
    shell.type('bg\r');
    await expectShellToSurvive(shell, file);
    expect(shell.screen.text).toMatch(/Stopped.*\nready> bg\n/);
  });
});

test('a job that is back in the foreground animates its next rows', async () => {
  const file = program(`const first = log.spinner('first');
    const groups = () => require('node:child_process').execSync('ps -o pgid=,tpgid= -p ' + process.pid);
    while (new Set(String(groups()).match(/\\d+/g)).size > 1) await sleep(20);
    // The answer to whether the job is in front is cached for 20 ms.
    await sleep(50);
    first.success();
    log.spinner('second');
    stayAlive();`);
  const shell = await inShell();
  shell.type(`${nodeCall(file)} &\r`);
  await shell.sees('first…');
  shell.type('fg\r');
  await shell.sees('second');
  expect(shell.screen.all.at(-1)).toMatch(/^[⠋⠙⠹⠸⠼⠴⠦⠧⠇⠏] second$/);
});
