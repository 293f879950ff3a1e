import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { finalScreen, inPty, piped, program, runInPty, runPiped, until } from '../support/process';

const ENDINGS = {
  basic: /• release succeeded$/,
  spinner: /✓ deployed to 3 regions$/,
  updatable: /✓ installed$/,
  download: /✓ downloaded 4 files$/,
  release: /• release succeeded after .*(\n +\w+ +━+ +\d\S*s){4}$/,
  monorepo: /✓ monorepo succeeded after .*\(48 done\)(\n +@acme.*){12}$/,
  workers: /✓ hashed \(files=\d+, MB=\d+\)$/,
  dashboard: /✓ deployed to 6 regions$/,
};
const FRAME = /[\u2800-\u28ff◐◓◑◒◦╸─]/;

test('every example is tested', () => {
  expect(readdirSync('examples').sort()).toEqual(Object.keys(ENDINGS).sort());
});

describe.each(Object.entries(ENDINGS))('examples/%s', (name, ending) => {
  test('runs in a pty, and leaves no spinner or bar on the screen', async () => {
    const { screen, exit } = inPty(process.execPath, [`examples/${name}`], { columns: 80, rows: 24 });
    expect((await exit).exitCode).toBe(0);
    expect(screen.text).toMatch(ending);
    expect(screen.text).not.toMatch(FRAME);
    expect(screen.fitToDieIn).toBe(true);
  });

  test('gives a clean log through a pipe', async () => {
    const { code, stdout, stderr } = await piped(process.execPath, [`examples/${name}`]);
    expect([code, stderr]).toEqual([0, '']);
    expect(stdout.trimEnd()).toMatch(ending);
    expect(stdout).not.toMatch(/[\x1b\r]/);
  });
});

test('examples/release --fail shows the notes of the failed task, and undoes the earlier ones', async () => {
  const { code, stdout } = await piped(process.execPath, ['examples/release', '--fail']);
  expect(code).toBe(1);
  expect(stdout).toMatch(
    /error=the package has changed\n +│ recorded when packing .*\n +│ read back .*\n +• publishing +not run\n +• undoing archiving\n(.*removed.*\n){2} +• undoing packing\n.*removed.*\n +⨯ release failed /,
  );
});

test('examples/monorepo --fail builds the other packages, and names the one that failed', async () => {
  const { code, stdout } = await piped(process.execPath, ['examples/monorepo', '--fail']);
  expect(code).toBe(1);
  expect(stdout).toMatch(/✗ @acme\/queue\n {2}✓ lint\n {2}✓ build\n {2}✗ test .*\n( +│ .*\n){3} +│ FAILED/);
  expect(stdout).toMatch(/✗ monorepo failed after .*\(46 done, 1 failed\)\n {2}✗ @acme\/queue › test /);
});

describe('the gh-style recipe in docs/spinners.md', () => {
  const recipe = /## A gh-style spinner.*?```ts\n(.*?)```/s.exec(readFileSync('docs/spinners.md', 'utf8'))[1];
  const waitingFor = (wait) =>
    `const fetchIssues = () => ${wait}.then(() => 'result');\n${recipe.replace(/^import .*/m, '')}`;
  const source = waitingFor('sleep(300)');

  test('spins without colour, and leaves nothing behind', async () => {
    const { screen, exit, release } = runInPty(waitingFor('release()'));
    await until(() => new Set(screen.writes.join('').match(/[⣾⣽⣻⢿⡿⣟⣯⣷]/g)).size > 1);
    release();
    await exit;
    expect(screen.all).toEqual(['result']);
    expect(screen.writes.join('')).not.toMatch(/\x1b\[\d*m/);
  });

  test.each([
    ['| cat', 'result\r\n'],
    ['2> /dev/null', 'result\r\n'],
  ])('with %s shows nothing but the result', async (redirect, output) => {
    const { screen, exit } = inPty('sh', ['-c', `"${process.execPath}" "${program(source)}" ${redirect}`]);
    await exit;
    expect(screen.writes.join('')).toBe(output);
  });

  test.each(['BULLETS_SPINNER_DISABLED', 'CI', 'ACCESSIBLE'])('does not spin with %s set', async (name) => {
    const screen = await finalScreen(source, { env: { [name]: '1' } });
    expect(screen.writes.join('')).toBe('result\r\n');
  });

  test('writes nothing to a stderr that is no terminal', async () => {
    expect(await runPiped(source)).toMatchObject({ stdout: 'result\n', stderr: '' });
  });
});
