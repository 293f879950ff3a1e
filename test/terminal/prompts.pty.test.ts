import { describe, expect, test } from 'vitest';
import { anyFrame, sleep } from '../support/loggers';
import { inPty, nodeCall, releaseProgram, runInPty, runPiped } from '../support/process';
import { cuedProgram, MARK_READS, marked, runCued } from './handshake';

const NO_COLOR = { NO_COLOR: '1' };
const MENUS = {
  inquirer: `import select from '${import.meta.resolve('@inquirer/select')}';
    const ask = () => select({ message: 'Which?', choices: ['one', 'two'] });`,
  clack: `import { select } from '${import.meta.resolve('@clack/prompts')}';
    const ask = () => select({ message: 'Which?', options: [{ value: 'one' }, { value: 'two' }] });`,
};
const FAILING = `log.task('upload', async () => { await release(); mark('open'); await cue('fail'); throw new Error('lost'); })
  .catch(() => sleep(100)).then(() => mark('failed'))`;
const MENU_OPEN = `while (process.stdin.listenerCount('keypress') < 2) await sleep(10);`;
const count = (screen, text) => screen.all.filter((line) => line.includes(text)).length;

/** Lets the task fail while the menu is open, and checks that the menu is as it was. */
async function failBehindMenu(source, env) {
  const run = runCued(source, { rows: 20, env: { ...NO_COLOR, ...env } });
  await run.sees('two');
  run.release();
  await marked(run, 'open');
  const menu = run.screen.all;
  run.cue('fail');
  await marked(run, 'failed');
  expect(run.screen.all).toEqual(menu);
  return run;
}

describe.each(Object.entries(MENUS))('a menu of %s', (_name, menu) => {
  test.each([
    ['beside a task', `${FAILING}; const answer = await ask();`],
    ['inside suspend()', `${FAILING}; const answer = await log.suspend(ask);`],
    ['opened before the task', `const asking = ask(); ${MENU_OPEN} ${FAILING}; const answer = await asking;`],
    ['beside the plain log', `${FAILING}; const answer = await ask();`, { BULLETS_RENDERER: 'plain' }],
  ])('%s is left whole, and our line follows it', async (_how, source, env) => {
    const run = await failBehindMenu(`${menu} ${source} console.log('chose', answer);`, env);
    run.type('\x1b[B');
    await run.sees(/[❯●] two/);
    run.type('\r');
    await run.exit;
    expect([count(run.screen, 'Which?'), ...run.screen.all.slice(-2)]).toEqual([
      1,
      '✗ upload (error=lost)',
      'chose two',
    ]);
  });

  test.each([
    ['an exit', (run) => run.kill('SIGUSR2')],
    ['SIGTERM', (run) => run.kill('SIGTERM')],
  ])('holds our line back, which is still printed at %s', async (_how, end) => {
    const run = await failBehindMenu(
      `${menu} process.on('SIGUSR2', () => process.exit()); ${FAILING}; await ask().catch(() => {});`,
    );
    end(run);
    await run.exit;
    expect(run.screen.all).toContain('✗ upload (error=lost)');
  });
});

test.each([
  [
    'takes keys',
    `process.stdin.setRawMode(true); require('node:readline').emitKeypressEvents(process.stdin); process.stdin.on('keypress', () => {});`,
  ],
  ['keeps a readline open', `require('node:readline').createInterface(process.stdin, process.stdout);`],
])('a program that only %s holds no line back', async (_name, setUp) => {
  const run = runInPty(`${setUp} log.info('line'); log.spinner('spinner');`);
  await run.sees('spinner');
  expect(anyFrame(run.screen.all)).toEqual(['• line', '@ spinner']);
});

describe('an interactive command', () => {
  const asking = (name) =>
    `log.exec('sh', ['-c', 'printf "${name}? " > /dev/tty; read answer; echo got $answer'], { message: '${name}', interactive: true })`;

  test('keeps its question while a sibling finishes, and has the terminal to itself', async () => {
    const run = runCued(
      `await Promise.all([log.task('sibling', release).then(() => sleep(100)).then(() => mark('done')), ${asking('first')}, ${asking('second')}]);`,
    );
    await run.sees('first?');
    run.release();
    await marked(run, 'done');
    expect(run.screen.all).toEqual(['• first…', 'first?']);
    run.type('a\r');
    await run.sees('second?');
    run.type('b\r');
    await run.exit;
    expect(run.screen.all).toEqual([
      ...['• first…', 'first? a', 'got a', '• sibling', '• first'],
      ...['• second…', 'second? b', 'got b', '• second'],
    ]);
  });

  test('gives the terminal back after a timeout, and one that was cancelled while it waited never starts', async () => {
    const run = runInPty(
      `await log.task('all', () => Promise.all([${asking('first')}, ${asking('second')}]), { timeout: 500 }).catch(() => {});
      log.spinner('after'); stayAlive();`,
      { columns: 100 },
    );
    await run.sees(/^. after$/m);
    expect([count(run.screen, 'second?'), count(run.screen, '(cancelled)')]).toEqual([0, 2]);
  });

  test('without a terminal is captured as any other', async () => {
    const { stdout } = await runPiped(
      `console.log((await log.exec('echo', ['kept'], { interactive: true })).stdout);`,
    );
    expect(stdout).toBe('kept\n\n');
  });
});

describe('discardInput', () => {
  const START = `const own = new Logger({ discardInput: true }); own.info('before'); const spinner = own.spinner('spinner'); own.info('line');`;

  test.each([
    ['', 12],
    ['', 4],
    ['stty -echo;', 12],
  ])('with "%s" and %i rows erases the echo, and the shell does not get what was typed', async (setUp, rows) => {
    const file = cuedProgram(`${MARK_READS} ${START} await release(); spinner.success();`);
    const run = inPty('sh', ['-c', `${setUp} ${nodeCall(file)}; echo ready; read next; echo "[$next]"`], { rows });
    await run.sees('line');
    run.type('\r');
    await marked(run, 'read 1');
    run.type('abc\runfinished');
    await marked(run, 'read 2');
    releaseProgram(file);
    await run.sees('ready');
    run.type('\r');
    await run.exit;
    expect(run.screen.all.filter(Boolean)).toEqual(['• before', '• spinner', '• line', 'ready', '[]']);
  });

  test('leaves Ctrl-C as it is', async () => {
    const run = runInPty(`${START} for (;;);`);
    await run.sees('line');
    run.type('\x03');
    expect((await run.exit).signal).toBe(2);
  });

  test.each([
    [
      'the program',
      `process.stdin.on('readable', () => {}); await release(); while (!process.stdin.readableLength) await sleep(10); const text = String(process.stdin.read()); process.stdin.destroy();`,
    ],
    [
      'a child',
      `const child = require('node:child_process').spawn('sh', ['-c', 'until [ -e go ]; do sleep 0.05; done; head -1'], { stdio: [0, 'pipe', 'ignore'], cwd: new URL('.', import.meta.url) });
      const text = String(await child.stdout.toArray());`,
    ],
  ])('discards nothing while %s reads stdin', async (_name, read) => {
    const run = runInPty(`${START} ${read} spinner.success('got ' + text.trim());`);
    await run.sees('line');
    run.type('mine\r');
    // Time for frames that would throw it away.
    await sleep(200);
    run.release();
    await run.exit;
    expect(run.screen.all).toContain('• got mine');
  });
});
