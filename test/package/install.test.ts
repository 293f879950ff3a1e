import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { buildSync } from 'esbuild';
import { describe, expect, test } from 'vitest';
import { inPty, scratch } from '../support/process';
import { bin, installPackage, run } from './installed';
import { expectToWork, saveProgram } from './program';

const { home, app, tarball } = installPackage();

test('an install adds one package, with a licence notice for every package inlined in it', () => {
  expect(readdirSync(join(app, 'node_modules')).filter((name) => !name.startsWith('.'))).toEqual(['bullets-log']);
  const notices = readFileSync(join(app, 'node_modules/bullets-log/dist/THIRD-PARTY-NOTICES.md'), 'utf8');
  const entryPoints = readdirSync('src').flatMap((name) => (name.endsWith('.ts') ? `src/${name}` : []));
  const { metafile } = buildSync({
    entryPoints,
    bundle: true,
    platform: 'node',
    format: 'esm',
    outdir: home,
    write: false,
    metafile: true,
  });
  const inlined = new Set(
    Object.keys(metafile.inputs).flatMap((path) => /node_modules\/([^/]+)/.exec(path)?.[1] ?? []),
  );
  expect([...notices.matchAll(/^## (\S+)/gm)].map(([, name]) => name)).toEqual([...inlined].sort());
});

test('publint and Are The Types Wrong find no problem', async () => {
  expect(await run(bin('publint'), ['run', tarball, '--strict'])).not.toMatch(/Errors|Warnings/);
  expect(await run(bin('attw'), [tarball])).toContain('No problems found');
});

test('the command runs through npx, on a terminal', async () => {
  const { screen, exit } = inPty('sh', [
    '-c',
    `cd "${app}" && npx --offline bullets-log run 'bullets-log info hello' 'exit 3'`,
  ]);
  expect((await exit).exitCode).toBe(3);
  expect(screen.text).toMatch(/✓ bullets-log info hello\n {2}• hello\n✗ exit 3 /);
});

test.each([
  ['mjs', `import ora from 'bullets-log/ora'; import { recordLog } from 'bullets-log/testing';`],
  ['cjs', `const ora = require('bullets-log/ora'); const { recordLog } = require('bullets-log/testing');`],
])('the ora and testing entries load from .%s, also when bundled', async (extension, imports) => {
  const [file, outfile] = [join(app, `ways.${extension}`), join(scratch(), `bundle.${extension}`)];
  writeFileSync(
    file,
    `${imports} const { log, lines } = recordLog(); log.info(ora('text').text); console.log(lines[0]);`,
  );
  buildSync({
    entryPoints: [file],
    outfile,
    format: extension === 'mjs' ? 'esm' : 'cjs',
    bundle: true,
    platform: 'node',
  });
  for (const path of [file, outfile]) expect(await run(process.execPath, [path])).toBe('• text\n');
});

describe('a program works', () => {
  test('through import', () => expectToWork(saveProgram(app, 'main.mjs', 'esm')));

  test('through require', () => expectToWork(saveProgram(app, 'main.cjs', 'cjs')));

  test.each([
    ['nodenext', 'typed.mts', 'typed.mjs'],
    ['nodenext', 'typed.cts', 'typed.cjs'],
    ['commonjs', 'typed.ts', 'typed.js'],
  ])('through tsc --module %s, from %s', async (module, source, output) => {
    const types = ['--typeRoots', resolve('node_modules/@types'), '--types', 'node'];
    await run(
      bin('tsc'),
      ['--strict', '--target', 'es2022', '--module', module, ...types, saveProgram(app, source, 'esm')],
      app,
    );
    await expectToWork(join(app, output));
  });

  test.each([
    ['esm', 'esm', 'bundle.mjs'],
    ['esm', 'cjs', 'bundle.cjs'],
    ['cjs', 'cjs', 'bundle.cjs'],
    ['cjs', 'esm', 'bundle.mjs'],
    // With conditions of its own, esbuild ignores the "module" condition, and follows "import" or "require".
    ['esm', 'esm', 'no-module-condition.mjs', []],
    ['esm', 'cjs', 'no-module-condition.cjs', []],
    ['cjs', 'cjs', 'no-module-condition.cjs', []],
  ])('from %s, as a single-file %s bundle: %s', async (from, format, name, conditions) => {
    const outfile = join(scratch(), name);
    const entryPoints = [saveProgram(app, from === 'esm' ? 'entry.mjs' : 'entry.cjs', from)];
    buildSync({
      entryPoints,
      outfile,
      format,
      bundle: true,
      platform: 'node',
      minifyWhitespace: true,
      keepNames: true,
      conditions,
    });
    await expectToWork(outfile);
  });
});
