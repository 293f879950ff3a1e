// One program that uses every part of the package must print the same however it is bundled, and whatever happens
// to the package's files or to `fs` after the import.
import { cpSync, mkdirSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import commonjs from '@rollup/plugin-commonjs';
import { nodeResolve } from '@rollup/plugin-node-resolve';
import { rollup } from 'rollup';
import { beforeAll, describe, expect, test } from 'vitest';
import { inPty, piped, scratch } from '../support/process';
import { bin, installPackage, run } from './installed';

const { home, app } = installPackage();

const IMPORTS = {
  mjs: `import { log } from 'bullets-log'; import ora from 'bullets-log/ora';`,
  cjs: `const { log } = require('bullets-log'); const ora = require('bullets-log/ora');`,
};

// The secret in ora's line shows that both entries use the same `log`.
const PROGRAM = `
async function main() {
  log.redact('hunter2-hunter2');
  log.info('releasing', { version: '2.4.0' });
  log.warn('日本語 🚀');
  ora('logging in').start().succeed('logged in with hunter2-hunter2');
  log.step('checking')();
  await log.tasks([
    { title: 'building', run: () => log.exec('echo', ['compiled']) },
    { title: 'signing', run: async () => {} },
  ]);
  log.summary('release');
  log.spinner('installing').error('install failed');
}
main();`;

const ON_A_TERMINAL = `\
• releasing (version=2.4.0)
• 日本語 🚀
✔ logged in with ***
• checking
• completed
• building
  • echo compiled
• signing
• release succeeded after TIME (4 done, 1 warning)
• install failed`;

const IN_A_PIPE = `\
• releasing (version=2.4.0)
⚠ 日本語 🚀
- logging in
✔ logged in with ***
• checking
• completed
• building…
  • echo compiled…
  • echo compiled
• building
• signing…
• signing
• release succeeded after TIME (4 done, 1 warning)
• installing…
✗ install failed`;

const ON_GITHUB = `\
• releasing (version=2.4.0)
::warning::日本語 🚀
- logging in
✔ logged in with ***
• checking
• completed
• building…
  • echo compiled…
::group::echo compiled
compiled
::endgroup::
  • echo compiled
• building
• signing…
• signing
• release succeeded after TIME (4 done, 1 warning)
• installing…
::error::install failed`;

/** Removes what depends on speed: the times, and the summary's timeline. */
const withoutTimes = (text) =>
  stripVTControlCharacters(text)
    .replace(/^.*━.*\n?/gm, '')
    .replace(/after [\d.]+m?s/, 'after TIME')
    .trimEnd();

async function expectInPipe(file, env, expected) {
  const { code, stdout, stderr } = await piped(process.execPath, [file], env);
  expect({ code, output: withoutTimes(stdout + stderr) }).toEqual({ code: 0, output: expected });
}

/** Declares a test for each kind of output. `prepare` returns the path of the program to run. */
function testEveryOutput(prepare) {
  test('on a terminal', async () => {
    const { screen, exit } = inPty(process.execPath, [await prepare()], { columns: 80, rows: 24 });
    const { exitCode } = await exit;
    expect({ exitCode, output: withoutTimes(screen.text) }).toEqual({ exitCode: 0, output: ON_A_TERMINAL });
  });
  test('in a pipe', async () => expectInPipe(await prepare(), {}, IN_A_PIPE));
  test('under GitHub Actions', async () => expectInPipe(await prepare(), { GITHUB_ACTIONS: 'true' }, ON_GITHUB));
}

const BUNDLERS = {
  // It keeps the entry's extension, and names the bundle `index`.
  ncc: (input, folder) => run(bin('ncc'), ['build', input, '--out', folder, '--no-cache', '--quiet'], app),
  async rollup(input, folder, extension) {
    const bundle = await rollup({ input, plugins: [nodeResolve({ exportConditions: ['node'] }), commonjs()] });
    await bundle.write({ file: join(folder, `index.${extension}`), format: extension === 'mjs' ? 'es' : 'cjs' });
    await bundle.close();
  },
};

describe.each([
  ['mjs', 'ncc'],
  ['cjs', 'ncc'],
  ['mjs', 'rollup'],
  ['cjs', 'rollup'],
])('a .%s program bundled with %s', (extension, bundler) => {
  const folder = join(home, `${bundler}-${extension}`);
  beforeAll(async () => {
    const input = join(app, `main.${extension}`);
    writeFileSync(input, IMPORTS[extension] + PROGRAM);
    await BUNDLERS[bundler](input, folder, extension);
  });
  // The bundle runs alone in an empty folder, so it cannot depend on any other file.
  testEveryOutput(() => {
    const file = join(scratch(), `index.${extension}`);
    cpSync(join(folder, `index.${extension}`), file);
    return file;
  });
});

/** CommonJS code that the program runs between its imports and its first call. */
const DISTURBANCES = {
  'runs git clean, which deletes node_modules': `
    require('node:child_process').execSync('git init -q && git clean -xfdq', { cwd: __dirname, stdio: 'ignore' });
    assert(!fs.existsSync(DIST));`,
  'upgrades the package under itself': `
    for (const name of fs.readdirSync(DIST)) fs.writeFileSync(DIST + name, 'throw new Error("another version");');`,
  'mocks fs.readFileSync': `
    fs.readFileSync = () => '{ "name": "mocked" }';
    require('node:module').syncBuiltinESMExports();`,
  'uses mock-fs': `
    require(${JSON.stringify(resolve('node_modules/mock-fs'))})({ 'package.json': '{}' });
    assert(!fs.existsSync(DIST));`,
};

describe.each(['mjs', 'cjs'])('a .%s program that', (extension) => {
  describe.each(Object.entries(DISTURBANCES))('%s', (_name, code) => {
    testEveryOutput(() => {
      const project = scratch();
      mkdirSync(join(project, 'node_modules'));
      cpSync(join(app, 'node_modules/bullets-log'), join(project, 'node_modules/bullets-log'), { recursive: true });
      writeFileSync(
        join(project, 'disturb.cjs'),
        `const assert = require('node:assert'), fs = require('node:fs');
        const DIST = __dirname + '/node_modules/bullets-log/dist/';
        assert(fs.existsSync(DIST));
        module.exports = () => { ${code} };`,
      );
      const disturb =
        extension === 'mjs' ? `import disturb from './disturb.cjs'; disturb();` : `require('./disturb.cjs')();`;
      const file = join(project, `main.${extension}`);
      writeFileSync(file, IMPORTS[extension] + disturb + PROGRAM);
      return file;
    });
  });
});
