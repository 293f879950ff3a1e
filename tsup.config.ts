import { defineConfig, type Options } from 'tsup';
import { bundling, reliefThreadSource } from './scripts/bundling.js';

const ENTRIES = ['src/index.ts', 'src/dashboard.ts', 'src/spinners.ts'];

export default defineConfig(async () => {
  const define = { RELIEF_THREAD_SOURCE: JSON.stringify(await reliefThreadSource()) };
  // Each entry is built alone: a chunk that they shared would be one more file for every import to load.
  const scripts = ENTRIES.flatMap((entry) =>
    (['esm', 'cjs'] as const).map(
      (format): Options => ({
        entry: [entry],
        format,
        define,
        target: 'node20',
        removeNodeProtocol: false,
        splitting: false,
        // Names are kept, for stack traces.
        minifyWhitespace: true,
        minifySyntax: true,
        silent: true,
        esbuildPlugins: bundling.plugins,
        esbuildOptions: (options) => Object.assign(options, { supported: bundling.supported }),
      }),
    ),
  );
  return [...scripts, { entry: ENTRIES, format: ['esm', 'cjs'], dts: { only: true }, silent: true }];
});
