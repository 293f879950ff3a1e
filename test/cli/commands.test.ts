import { execSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeEach, describe, expect, test, vi } from 'vitest';
import { readCommands } from '../../src/cli/commands';
import { scratch } from '../support/process';

const linesOf = (before, after = []) => readCommands(before, after, undefined).map(({ line }) => line);

describe('{@}', () => {
  const WORDS = [
    'two words',
    "it's",
    '"quoted"',
    '$HOME',
    '$&',
    '`id`',
    '*',
    '',
    'a\nb',
    '\\',
    ';',
    '{@}',
    '--x=~',
  ];

  test.each(['{@}', '"{@}"', "'{@}'"])('written as %s passes each word on as text', (placeholder) => {
    const [line] = linesOf([`printf '<%s>' "it's" \\" ${placeholder} last`], WORDS);
    const expected = ["it's", '"', ...WORDS, 'last'].map((word) => `<${word}>`).join('');
    expect(execSync(line, { encoding: 'utf8' })).toBe(expected);
  });

  test.each([
    ['goes into every command that has it', ['a {@} {@}', 'b', 'c --in={@}'], ['x'], ['a x x', 'b', 'c --in=x']],
    ['is empty without words', ['a {@}'], [], ['a ']],
    ['is not needed for words after -- to be commands', ['a'], ['b', '-c'], ['a', 'b', '-c']],
    [
      "is not the shell's own parameter",
      [`f() { echo "$\{@}" $\{@}; }`],
      ['b'],
      [`f() { echo "$\{@}" $\{@}; }`, 'b'],
    ],
  ])('%s', (_name, before, after, lines) => {
    expect(linesOf(before, after)).toEqual(lines);
  });

  test.each(['echo "files: {@}"', "sh -c 'lint {@}'", 'echo `ls {@}`', 'cat <<END\n{@}\nEND'])(
    'is refused in %j',
    (line) => {
      expect(() => linesOf([line], ['x'])).toThrow('put {@} outside the quotes');
    },
  );
});

describe('npm:NAME', () => {
  const SCRIPTS = {
    'lint:ts': 'a',
    lint: 'run npm:lint*',
    'lint:css:fix': 'b',
    'a.b (c)': 'c',
    axb: 'd',
    '//': ['note'],
  };
  let project: string;
  const save = (content) => writeFileSync(join(project, 'package.json'), content);

  beforeEach(() => {
    project = scratch();
    mkdirSync(join(project, 'src'));
    vi.spyOn(process, 'cwd').mockReturnValue(join(project, 'src'));
    for (const name of Object.keys(process.env)) if (/^(npm_|NODE_RUN_)/.test(name)) vi.stubEnv(name, undefined);
    save(JSON.stringify({ scripts: SCRIPTS }));
  });

  test("matches the nearest package.json's scripts in their order, and is named after them", () => {
    expect(readCommands(['npm:lint:*', 'npm:a.b*', 'other'], [], undefined)).toEqual([
      { line: 'npm run lint:ts', name: 'lint:ts' },
      { line: 'npm run lint:css:fix', name: 'lint:css:fix' },
      { line: "npm run 'a.b (c)'", name: 'a.b (c)' },
      { line: 'other', name: undefined },
    ]);
  });

  test('gives way to --names, which counts the matches', () => {
    const names = (list) => readCommands(['npm:lint:*', 'other'], [], list).map(({ name }) => name);
    expect(names(',css, third')).toEqual(['lint:ts', 'css', 'third']);
    expect(() => names('a,b,c,d')).toThrow('--names has 4 names');
  });

  test.each(['npm_lifecycle_event', 'NODE_RUN_SCRIPT_NAME'])('does not match the script that %s names', (name) => {
    vi.stubEnv(name, 'lint');
    expect(linesOf(['npm:lint*'])).toEqual(['npm run lint:ts', 'npm run lint:css:fix']);
  });

  test.each([
    [
      ['npm:lint:css:fix', 'npm:lint:*'],
      ['lint:css:fix', 'lint:ts'],
    ],
    [
      ['npm:lint:*', 'npm:lint:ts'],
      ['lint:css:fix', 'lint:ts'],
    ],
    [
      ['npm:lint:ts --fix', 'npm:lint:*'],
      ['lint:ts -- --fix', 'lint:css:fix'],
    ],
    [
      ['npm:lint:*', 'npm:*:ts'],
      ['lint:ts', 'lint:css:fix'],
    ],
    [
      ['npm:*:ts --old', 'npm:*:ts --new'],
      ['lint:ts -- --old', 'lint:ts -- --new'],
    ],
    [
      ['npm:axb', 'npm:axb'],
      ['axb', 'axb'],
    ],
  ])('%j runs %j', (calls, scripts) => {
    expect(linesOf(calls)).toEqual(scripts.map((script) => `npm run ${script}`));
  });

  test.each([
    [{}, false],
    [{ npm_config_ignore_scripts: 'true' }, true],
    [{ npm_config_user_agent: 'yarn/1.22.22' }, false],
    [{ npm_config_user_agent: 'yarn/4.9.1' }, true],
    [{ npm_config_user_agent: 'pnpm/8.15.0' }, true],
    [{ npm_config_user_agent: 'pnpm/10.1.0' }, false],
    [{ npm_config_user_agent: 'pnpm/10.1.0', npm_config_enable_pre_post_scripts: '' }, true],
  ])('with %j, a pattern takes the pre and post scripts of another match: %s', (env, takesHooks) => {
    for (const [name, value] of Object.entries(env)) vi.stubEnv(name, value);
    const all = ['prebuild:css', 'build:css', 'postbuild:css', 'prettier:css'];
    save(JSON.stringify({ scripts: Object.fromEntries(all.map((name) => [name, 'true'])) }));
    const names = readCommands(['npm:*:css'], [], undefined).map(({ name }) => name);
    expect(names).toEqual(takesHooks ? all : ['build:css', 'prettier:css']);
  });

  test.each([
    ['a script', 'src/pnpm 10.cjs', `${process.execPath} 'FILE'`],
    ['a binary', 'src/pnpm', 'FILE'],
    ['the one on the PATH', 'pnpm', 'pnpm'],
    ['another manager', 'npm-cli.js', 'pnpm'],
  ])('starts the right manager if npm_execpath names %s', (_name, name, start) => {
    const file = join(project, name);
    for (const path of [file, join(project, 'pnpm')]) writeFileSync(path, '', { mode: 0o755 });
    vi.spyOn(process, 'cwd').mockReturnValue(project);
    vi.stubEnv('PATH', project);
    vi.stubEnv('npm_config_user_agent', 'pnpm/10.1.0');
    vi.stubEnv('npm_execpath', file);
    expect(linesOf(['npm:axb'])).toEqual([`${start.replace('FILE', file)} run axb`]);
  });

  test.each([
    ['npm/10.8.2 node/v20.20.2', 'npm run axb -- --fix'],
    ['pnpm/9.15.0 npm/? node/v20.20.2', 'pnpm run axb --fix'],
    ['yarn/1.22.22 npm/? node/v20.20.2', 'yarn run axb --fix'],
    ['bun/1.2.0 npm/? node/v22.6.0', 'bun run axb --fix'],
  ])('under %s passes its arguments to the script', (agent, line) => {
    vi.stubEnv('npm_config_user_agent', agent);
    expect(linesOf(['npm:axb --fix', 'npm:axb -- --fix', 'npm:axb {@}'], ['--fix'])).toEqual([line, line, line]);
  });

  test('reads a file with a byte-order mark and CRLF', () => {
    save(`\ufeff${JSON.stringify({ scripts: SCRIPTS }, null, 2).replaceAll('\n', '\r\n')}`);
    expect(linesOf(['npm:axb'])).toEqual(['npm run axb']);
  });

  test.each([
    [
      JSON.stringify({ scripts: SCRIPTS }),
      /no script matches npm:test; .* has lint:ts, lint, lint:css:fix, a.b \(c\), axb$/,
    ],
    ['null', /has no scripts$/],
    ['{ "scripts": ', /cannot read .*package.json as JSON/],
  ])('says what is wrong with %s', (content, message) => {
    save(content);
    expect(() => linesOf(['npm:test'])).toThrow(message);
  });
});
