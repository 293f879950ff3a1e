// Builds `dist`, with the licence notices of the packages that are inlined in it.
import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { build } from 'tsup';

const INLINED = [
  'ansi-escapes',
  'cli-spinners',
  'environment',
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

rmSync('dist', { recursive: true, force: true });
await build({ silent: true });
writeFileSync(
  'dist/THIRD-PARTY-NOTICES.md',
  ['# Packages inlined in bullets-log\n', ...INLINED.map(noticeOf)].join('\n'),
);
