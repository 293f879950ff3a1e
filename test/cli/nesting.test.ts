import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { piped, program, scratch } from '../support/process';

const CLI = `${process.execPath} dist/cli.js`;
const run = (line, env) => piped(process.execPath, ['dist/cli.js', 'run', '-n', 'outer', line], env);

describe.runIf(process.platform === 'linux')('under run, a descendant that uses the library', () => {
  test.each([
    ['a file', `${CLI} success ok 2> $OUT`],
    ['a pipe', `${CLI} success ok 2>&1 | cat > $OUT`],
    ['a command substitution', `echo "$(${CLI} success ok 2>&1)" > $OUT`],
  ])('writes plain text into %s, and still nests on our pipe', async (_name, line) => {
    const OUT = join(scratch(), 'out');
    const { stdout } = await run(`${line}; ${CLI} info nested`, { OUT });
    expect([readFileSync(OUT, 'utf8'), stdout]).toEqual(['✓ ok\n', expect.stringContaining('\n  • nested\n')]);
  });

  test("writes plain text into a stream of its own, and into a test's pipe", async () => {
    const FILE = program(`
      let text = '';
      new Logger({ stream: { write: (line) => (text += line) } }).info('own');
      text += require('node:child_process').spawnSync(process.execPath, ['dist/cli.js', 'info', 'child']).stderr;
      log.info(JSON.stringify(text));`);
    expect((await run('node $FILE', { FILE })).stdout).toContain('  • "• own\\n• child\\n"\n');
  });

  test('records events in a file if the user asks for that', async () => {
    const OUT = join(scratch(), 'out');
    await run(`BULLETS_RENDERER=json ${CLI} success ok 2> $OUT`, { OUT });
    expect(JSON.parse(readFileSync(OUT, 'utf8'))).toMatchObject({ v: 1, message: 'ok' });
  });

  test('nests a child of its own', async () => {
    const FILE = program(
      `await log.exec(process.execPath, ['dist/cli.js', 'info', 'deep'], { nested: true, message: 'middle' });`,
    );
    expect((await run('node $FILE', { FILE })).stdout).toContain('  • middle…\n    • deep\n');
  });

  test('is asked in a way that releases up to 0.3 understand', async () => {
    const OUT = join(scratch(), 'out');
    await run('echo $BULLETS_RENDERER $BULLETS_NESTED > $OUT', { OUT });
    expect(readFileSync(OUT, 'utf8').toLowerCase()).toBe('json plain\n');
  });
});

test('where run cannot tell its pipe from another, a child writes plain lines, which a failure shows', async () => {
  const { stdout } = await run(`${CLI} warn careful; exit 1`, { PATH: scratch() });
  expect(stdout).toContain('  │ ⚠ careful\n');
});

test.each([
  '{"name":"api","v":0,"type":"http","msg":"refused"}',
  '{"level":50,"v":1,"type":"Error","message":"refused"}',
  '{"level":50,"v":1,"type":"log","msg":"refused"}',
])("another logger's line %s stays in the output of a failure", async (LINE) => {
  expect((await run('echo "$LINE"; exit 1', { LINE })).stdout).toContain(`code 1)\n  │ ${LINE}\n`);
});

test('events that a script writes by hand need no source, and their end no message', async () => {
  const START = '{"v":1,"type":"start","id":1,"message":"upload"}';
  const END = '{"v":1,"type":"end","id":1,"outcome":"success"}';
  expect((await run('echo "$START"; echo "$END"', { START, END })).stdout).toContain('  ✓ upload\n');
});

test.runIf(process.platform === 'linux').each([
  [{ BULLETS_LEVEL: 'debug' }, true],
  [{ GITHUB_ACTIONS: 'true', RUNNER_DEBUG: '1' }, true],
  [{}, false],
])('with %j, a child has the level of run', async (env, shows) => {
  const { stdout } = await run('node $FILE', { ...env, FILE: program(`log.debug('detail');`) });
  expect(stdout.includes('detail')).toBe(shows);
});
