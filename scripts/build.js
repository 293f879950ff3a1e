// Builds `dist`, with the licence notices of the packages that are inlined in it.
import { appendFileSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { build } from 'tsup';

const INLINED = [
  'ansi-escapes',
  'cli-spinners',
  'fast-string-truncated-width',
  'fast-string-width',
  'is-unicode-supported',
  'leven',
  'picocolors',
  'tinyexec',
];

function noticeOf(name) {
  const folder = `node_modules/${name}`;
  const { version } = JSON.parse(readFileSync(`${folder}/package.json`, 'utf8'));
  const licence = readdirSync(folder).find((file) => /^licen[cs]e/i.test(file));
  return `## ${name} ${version}\n\n${readFileSync(`${folder}/${licence}`, 'utf8').trim()}\n`;
}

/** `require('bullets-log/ora')` gives the function itself, as ora 5's did, with the other exports on it. */
function makeOraCallable() {
  appendFileSync('dist/ora.cjs', '\nmodule.exports = Object.assign(module.exports.default, module.exports);\n');
  renameSync('dist/ora.d.cts', 'dist/ora-exports.d.cts');
  const types = [
    'Color',
    'Options',
    'Ora',
    'PersistOptions',
    'PrefixTextGenerator',
    'PromiseOptions<T>',
    'Spinner',
    'SuffixTextGenerator',
  ];
  const lines = [
    "import * as exports from './ora-exports.cjs';",
    'declare const ora: typeof exports.default & typeof exports;',
    `declare namespace ora {\n${types.map((type) => `  type ${type} = exports.${type};\n`).join('')}}`,
    'export = ora;\n',
  ];
  writeFileSync('dist/ora.d.cts', lines.join('\n'));
}

rmSync('dist', { recursive: true, force: true });
await build({ silent: true });
makeOraCallable();
writeFileSync(
  'dist/THIRD-PARTY-NOTICES.md',
  ['# Packages inlined in bullets-log\n', ...INLINED.map(noticeOf)].join('\n'),
);
