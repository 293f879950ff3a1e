import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { constants } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { expect, test } from 'vitest';
import { DIST, inPty, scratch, until } from '../support/process';
import { Screen } from '../support/screen';
import { typeErrors } from '../support/types';

const PAGES = [
  'README.md',
  'CONTRIBUTING.md',
  ...readdirSync('docs').flatMap((name) => (name.endsWith('.md') ? `docs/${name}` : [])),
];

// The names that a sample may use without importing them: first their types, then their values.
const GIVEN = `
  declare const { log, Logger, HandleGroup, chain }: typeof import('bullets-log');
  declare function fetchIssues(): Promise<string>;
  declare function build(target: string): Promise<void>;
  declare function connect(): Promise<void>;`;
const GIVEN_AT_RUN_TIME = `
  import * as bullets from '${DIST}/index.js';
  import { setTimeout as sleep } from 'node:timers/promises';
  const connect = () => sleep(20).then(() => Promise.reject(new Error('connection refused')));
  // Each wait is longer than a frame's interval, so frames are drawn between them even if the process stalls.
  const build = async () => { for (let frame = 0; frame < 4; frame++) await sleep(100); };
  Object.assign(globalThis, bullets, { build, connect });`;
const SCRIPTS = { lint: 'true', build: 'true', test: 'echo "1 test failed: adds up"; exit 1' };

/** The samples that are directly followed by a `text` block, which is the screen that they must show. */
const SHOWN = PAGES.flatMap((page) =>
  [...readFileSync(page, 'utf8').matchAll(/```(ts|sh)\n((?:(?!```).)*)```\n\n```text\n(.*?)\n```/gs)].map(
    ([, language, code, screen], index) => ({ name: `${page}, screen ${index + 1}`, language, code, screen }),
  ),
);

/** Masks what depends on timing: spinner frames, durations, rates, and the positions of a timeline's bars. */
const maskTiming = (text) =>
  text
    .replace(/[\u2800-\u28ff]/g, '@')
    .replace(/\b(\d+m)?[\d.]+(m?s\b| \w+\/s)/g, '#')
    // Figures are padded to a fixed width, so the spaces around one depend on its value.
    .replace(/ +#/g, ' #')
    .replace(/# +/g, '# ')
    .replace(/ +━+ #/g, ' ━ #');

test.each(SHOWN)('$name appears when its sample is run', async ({ language, code, screen: expected }) => {
  const project = scratch();
  mkdirSync(join(project, 'node_modules/.bin'), { recursive: true });
  symlinkSync(resolve('.'), join(project, 'node_modules/bullets-log'));
  symlinkSync(resolve('dist/cli.js'), join(project, 'node_modules/.bin/bullets-log'));
  writeFileSync(
    join(project, 'package.json'),
    JSON.stringify({ name: 'demo', version: '2.4.0', scripts: SCRIPTS }),
  );
  writeFileSync(join(project, 'given.mjs'), GIVEN_AT_RUN_TIME);
  writeFileSync(join(project, 'sample.mjs'), code);
  const command = language === 'sh' ? code : `"${process.execPath}" --import ./given.mjs sample.mjs`;
  const PATH = `${project}/node_modules/.bin:${process.env.PATH}`;
  const env = { PATH, npm_config_loglevel: 'silent', npm_config_update_notifier: 'false' };
  const { screen, exit } = inPty('sh', ['-c', `cd "${project}"\n${command}`], { columns: 80, rows: 30, env });
  await exit;

  // A pty may join several writes, so the output is replayed frame by frame to see every state of the screen.
  const replay = new Screen(80, 30);
  const frames = screen.writes.join('').split(/(?<=\x1b\[\?2026l)|(?=\x1b\[\?2026h)/);
  const moments = frames.map((frame) => replay.write(frame) && maskTiming(replay.text));
  expect(moments.find((moment) => moment === maskTiming(expected)) ?? screen.text).toBe(maskTiming(expected));
});

/** Runs the sample of `page` that has an `undo`, and presses Ctrl-C while it publishes. git and npm are stand-ins. */
async function interruptRelease(page) {
  const samples = [...readFileSync(page, 'utf8').matchAll(/```ts\n(.*?)```/gs)].map(([, code]) => code);
  const project = scratch();
  const standIns = {
    git: "require('node:fs').appendFileSync(__dirname + '/calls', process.argv.slice(2).join(' ') + '\\n')",
    npm: "require('node:fs').writeFileSync(__dirname + '/publishing', ''); setInterval(() => {}, 1000)",
  };
  for (const [name, source] of Object.entries(standIns))
    writeFileSync(join(project, name), `#!${process.execPath}\n${source}`, { mode: 0o755 });
  const sample = samples.find((code) => code.includes('undo:')).replace("'bullets-log'", `'${DIST}/index.js'`);
  writeFileSync(join(project, 'sample.mjs'), sample);
  const options = { columns: 80, rows: 30, env: { PATH: project } };
  const { screen, exit, type } = inPty(process.execPath, [join(project, 'sample.mjs')], options);
  await until(() => existsSync(join(project, 'publishing')));
  type('\x03');
  const { signal } = await exit;
  return { signal, screen: screen.text, gitCalls: readFileSync(join(project, 'calls'), 'utf8') };
}

test('the release in the README deletes its tag at Ctrl-C', async () => {
  const { signal, gitCalls } = await interruptRelease('README.md');
  expect(gitCalls).toBe('tag v2.4.0\ntag -d v2.4.0\n');
  expect(signal).toBe(constants.signals.SIGINT);
});

test('the release in docs/stopping.md leaves its screen at Ctrl-C', async () => {
  const [, expected] = /```text\n(.*?)\n```/s.exec(readFileSync('docs/stopping.md', 'utf8'));
  const { screen } = await interruptRelease('docs/stopping.md');
  expect(maskTiming(screen)).toBe(maskTiming(expected));
});

test('the samples type-check against the built package', () => {
  const files = new Map([[resolve('docs/given.d.ts'), GIVEN]]);
  for (const page of PAGES) {
    for (const { 1: code, index } of readFileSync(page, 'utf8').matchAll(/```ts\n(.*?)```/gs)) {
      files.set(resolve(`${page}.${index}.mts`), code);
    }
  }
  expect(files.size).toBeGreaterThan(15);
  expect(typeErrors(files)).toBe('');
});

test.each(PAGES)('the links in %s point to files and headings that exist', (page) => {
  const anchorsOf = (path) =>
    [...readFileSync(path, 'utf8').matchAll(/^#+ (.*)/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );
  const links = [...readFileSync(page, 'utf8').matchAll(/\]\((?!https:)([^)#]*)#?([^)]*)\)/g)];
  const broken = links.filter(([, file, anchor]) => {
    const path = file ? join(dirname(page), file) : page;
    return !existsSync(path) || (anchor && !anchorsOf(path).includes(anchor));
  });
  expect(broken.map(([link]) => link)).toEqual([]);
});

test('no folder imports from one that the architecture page lists above it', () => {
  const layers = [
    ...readFileSync('docs/architecture.md', 'utf8')
      .split('\n## ')[0]
      .matchAll(/^\| `(\w+)` \|/gm),
  ].map(([, name]) => name);
  expect(layers.toSorted()).toEqual(readdirSync('src').filter((name) => !name.endsWith('.ts')));
  const upward = layers.flatMap((layer, index) =>
    readdirSync(`src/${layer}`, { recursive: true })
      .filter((name) => name.endsWith('.ts'))
      .filter((name) =>
        layers
          .slice(0, index)
          .some((above) => readFileSync(`src/${layer}/${name}`, 'utf8').includes(`../${above}/`)),
      ),
  );
  expect(upward).toEqual([]);
});
