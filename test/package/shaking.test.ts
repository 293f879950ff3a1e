// `sideEffects` in package.json lets a bundler drop an unused import. It must not drop a statement that logs.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import commonjs from '@rollup/plugin-commonjs';
import { nodeResolve } from '@rollup/plugin-node-resolve';
import { build } from 'esbuild';
import { rollup } from 'rollup';
import { describe, expect, test } from 'vitest';
import { piped, scratch } from '../support/process';
import { installPackage } from './installed';

const { app } = installPackage();

const BUNDLERS = {
  async rollup(input, file, format) {
    const bundle = await rollup({ input, plugins: [nodeResolve({ exportConditions: ['node'] }), commonjs()] });
    await bundle.write({ file, format });
    await bundle.close();
  },
  esbuild: (input, outfile, format) =>
    build({ entryPoints: [input], outfile, format, bundle: true, platform: 'node' }),
};

describe.each(Object.keys(BUNDLERS))('%s', (bundler) => {
  async function bundled(extension, code) {
    const [input, file] = [join(app, `only.${extension}`), join(scratch(), `bundle.${extension}`)];
    writeFileSync(input, code);
    await BUNDLERS[bundler](input, file, extension === 'mjs' ? 'esm' : 'cjs');
    return file;
  }

  test.each([
    ['cjs', `require('bullets-log/ora')('x').start().succeed();`, '- x\n✔ x\n'],
    ['cjs', `const ora = require('bullets-log/ora'); ora('x').start().succeed();`, '- x\n✔ x\n'],
    ['cjs', `require('bullets-log/ora').default('x').start().succeed();`, '- x\n✔ x\n'],
    ['cjs', `require('bullets-log').log.info('x');`, '• x\n'],
    ['mjs', `import ora from 'bullets-log/ora'; ora('x').start().succeed();`, '- x\n✔ x\n'],
  ])('keeps a .%s program that is only %s', async (extension, code, expected) => {
    const { stdout, stderr } = await piped(process.execPath, [await bundled(extension, code)]);
    expect(stdout + stderr).toBe(expected);
  });

  test('drops the unused imports of every entry', async () => {
    const code = `
      import { log } from 'bullets-log';
      import { dashboard } from 'bullets-log/dashboard';
      import ora from 'bullets-log/ora';
      import { spinners } from 'bullets-log/spinners';
      import { recordLog } from 'bullets-log/testing';
      console.log('alone');`;
    const text = readFileSync(await bundled('mjs', code), 'utf8');
    expect(text.replace(/^\/\/.*/gm, '').trim()).toMatch(/^console\.log\(.alone.\);$/);
  });
});
