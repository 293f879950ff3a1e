import { readFileSync } from 'node:fs';
import type { Plugin } from 'esbuild';
import { defineConfig, type Options } from 'tsup';
import { COMMON, inlining, reliefThreadSource } from './scripts/bundling.js';
import { buildParts, partReader } from './scripts/parts.js';

const entries = (...names: string[]): Record<string, string> =>
  Object.fromEntries(names.map((name) => [name, `src/${name}.ts`]));
const FURTHER = entries('dashboard', 'spinners', 'ora', 'testing');

/** The further entries share the main one's `log` and classes. By name, so that they get the build that the program gets. */
const mainByName: Plugin = {
  name: 'main-by-name',
  setup: ({ onResolve }) => onResolve({ filter: /^\.\.\/index$/ }, () => ({ path: 'bullets-log', external: true })),
};

export default defineConfig(async () => {
  const define = {
    RELIEF_THREAD_SOURCE: JSON.stringify(await reliefThreadSource()),
    VERSION: JSON.stringify(JSON.parse(readFileSync('package.json', 'utf8')).version),
  };
  const core = await buildParts(define);
  const scripts = (entry: Record<string, string>, format: 'esm' | 'cjs', plugin: Plugin, banner = ''): Options => ({
    entry,
    format,
    define,
    removeNodeProtocol: false,
    // A chunk that the entries shared would be one more file for every import to load.
    splitting: false,
    silent: true,
    // tsup would otherwise settle for itself what `node:` names are.
    noExternal: [/^node:(?!module$)/],
    esbuildPlugins: [plugin, inlining],
    // Tools that guess a file's format by pattern, such as publint, miss an `export` that has no space before it.
    esbuildOptions: (options) =>
      Object.assign(options, COMMON, {
        banner: { js: banner },
        footer: { js: format === 'esm' ? 'export {};' : '' },
      }),
  });
  return [
    ...(['esm', 'cjs'] as const).map((format) => scripts(entries('index'), format, core, partReader(format))),
    // `whole` is the main entry in one file, for bundlers.
    scripts({ ...FURTHER, ...entries('cli'), whole: 'src/index.ts' }, 'esm', mainByName),
    scripts(FURTHER, 'cjs', mainByName),
    {
      entry: { ...entries('index'), ...FURTHER },
      format: ['esm', 'cjs'],
      dts: { only: true, resolve: ['cli-spinners'] },
      silent: true,
    },
  ];
});
