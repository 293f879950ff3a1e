// Follows the recipe in docs/ora.md, with the real npm and no network.
import { execFileSync } from 'node:child_process';
import { cpSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { piped, scratch } from '../support/process';

/** The page's code blocks that have a file name above them. */
const RECIPE = Object.fromEntries(
  [...readFileSync('docs/ora.md', 'utf8').matchAll(/^`([^`\n]+)`\n\n```\w+\n(.*?)```/gms)].map(([, path, text]) => [
    path,
    text,
  ]),
);

/** A dependency that uses ora, through import and through require. */
const TOOL = {
  'package/package.json': JSON.stringify({ name: 'tool', version: '1.0.0', dependencies: { ora: '^5.4.1' } }),
  'package/cli.mjs': `import ora, { oraPromise } from 'ora'; ora('default').succeed(); await oraPromise(async () => {}, 'named');`,
  'package/cli.cjs': `require('ora')('required').succeed();`,
};

function writeFiles(folder, files) {
  for (const [path, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), text);
  }
}

test("the manual's override gives a dependency the drop-in, through import and through require", async () => {
  const [project, tool] = [scratch(), scratch()];
  writeFiles(tool, TOOL);
  execFileSync('tar', ['-czf', join(project, 'tool.tgz'), '-C', tool, 'package']);
  const { name, version, type, exports } = JSON.parse(readFileSync('package.json', 'utf8'));
  cpSync('dist', join(project, 'library/dist'), { recursive: true });
  const manifest = JSON.parse(RECIPE['package.json']);
  Object.assign(manifest.dependencies, { 'bullets-log': 'file:./library', tool: 'file:./tool.tgz' });
  writeFiles(project, {
    ...RECIPE,
    'package.json': JSON.stringify(manifest),
    'library/package.json': JSON.stringify({ name, version, type, exports }),
  });

  const flags = ['--offline', '--no-audit', '--no-fund', '--no-update-notifier', `--cache=${join(tool, 'cache')}`];
  execFileSync('npm', ['install', `--prefix=${project}`, ...flags], { cwd: project, stdio: 'pipe' });

  const run = async (file) => (await piped(process.execPath, [join(project, 'node_modules/tool', file)])).stderr;
  expect(await run('cli.mjs')).toBe('✔ default\n- named\n✔ named\n');
  expect(await run('cli.cjs')).toBe('✔ required\n');
});
