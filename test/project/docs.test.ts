import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { expect, test } from 'vitest';
import { typeErrors } from '../support/types';

const PAGES = [
  'README.md',
  'CONTRIBUTING.md',
  ...readdirSync('docs').flatMap((name) => (name.endsWith('.md') ? `docs/${name}` : [])),
];

// What a sample may use without importing it.
const GIVEN = `
  declare const { log, Logger, HandleGroup, chain }: typeof import('bullets-log');
  declare function fetchIssues(): Promise<string>;`;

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

test.each(PAGES)('the links in %s lead somewhere', (page) => {
  const anchorsOf = (path) =>
    [...readFileSync(path, 'utf8').matchAll(/^#+ (.*)/gm)].map(([, title]) =>
      title.toLowerCase().replaceAll(' ', '-'),
    );
  const links = [...readFileSync(page, 'utf8').matchAll(/\]\((?!https:)([^)#]*)#?([^)]*)\)/g)];
  const broken = links.filter(([, file, anchor]) => {
    const path = file ? join(dirname(page), file) : page;
    return !existsSync(path) || (anchor && !anchorsOf(path).includes(anchor));
  });
  expect(broken.map(([link]) => link)).toEqual([]);
});

test('imports run one way, as the architecture page lists the folders', () => {
  const layers = [...readFileSync('docs/architecture.md', 'utf8').matchAll(/^\| `(\w+)` \|/gm)].map(
    ([, name]) => name,
  );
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
