import { readFileSync } from 'node:fs';
import { defineConfig, type Options } from 'tsup';
import { bundling, reliefThreadSource } from './scripts/bundling.js';

const PUBLIC = Object.fromEntries(
  ['index', 'dashboard', 'spinners', 'ora', 'testing'].map((name) => [name, `src/${name}.ts`]),
);

export default defineConfig(async () => {
  const define = {
    RELIEF_THREAD_SOURCE: JSON.stringify(await reliefThreadSource()),
    VERSION: JSON.stringify(JSON.parse(readFileSync('package.json', 'utf8')).version),
  };
  const scripts = (['esm', 'cjs'] as const).map((format): Options => {
    const { plugins, supported } = bundling(format);
    return {
      entry: { ...PUBLIC, child: 'src/commands/child.ts', ...(format === 'esm' && { cli: 'src/cli.ts' }) },
      format,
      define,
      target: 'node20',
      removeNodeProtocol: false,
      // A chunk that the entries shared would be one more file for every import to load.
      splitting: false,
      // Parsing is most of what an import costs. Names stay and lines are short, since a crash report shows both.
      minifyWhitespace: true,
      minifySyntax: true,
      silent: true,
      esbuildPlugins: plugins,
      esbuildOptions: (options) => Object.assign(options, { supported, lineLimit: 60 }),
    };
  });
  return [
    ...scripts,
    { entry: PUBLIC, format: ['esm', 'cjs'], dts: { only: true, resolve: ['cli-spinners'] }, silent: true },
  ];
});
