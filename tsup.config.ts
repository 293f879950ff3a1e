import { readFileSync } from 'node:fs';
import type { Plugin } from 'esbuild';
import { defineConfig, type Options } from 'tsup';
import ts from 'typescript';
import { alias, painterThreadSource } from './scripts/bundling.js';

const ENTRIES = {
  index: 'src/index.ts',
  dashboard: 'src/dashboard.ts',
  spinners: 'src/spinners.ts',
  ora: 'src/ora.ts',
  testing: 'src/testing.ts',
};

/**
 * Resolves each `node:` import to a module that loads the real one on first use. Ordinary imports would all be loaded
 * at the start, which takes about a fifth longer, and an import of `node:process` would open stdin.
 */
const lazyBuiltins: Plugin = {
  name: 'lazy-builtins',
  setup({ onResolve, onLoad }) {
    // `node:module` stays an ordinary import, because the others are loaded through it.
    onResolve({ filter: /^node:/ }, ({ path }) =>
      path === 'node:module' ? { external: true } : { path: path.slice('node:'.length), namespace: 'lazy' },
    );
    onLoad({ filter: /./, namespace: 'lazy' }, ({ path }) => ({
      contents: `module.exports = require('./src/runtime/builtin').lazyBuiltin('${path}');`,
      resolveDir: process.cwd(),
    }));
  },
};

/**
 * Has TypeScript compile our source, without its comments. esbuild would keep those on class members, and has no
 * option against that short of minifying. They are a tenth of `dist`, and the type declarations have them anyway.
 */
const withoutComments: Plugin = {
  name: 'without-comments',
  setup({ onLoad }) {
    const compilerOptions = { removeComments: true, target: ts.ScriptTarget.ESNext, verbatimModuleSyntax: true };
    onLoad({ filter: /\.ts$/ }, ({ path }) => ({
      contents: ts.transpile(readFileSync(path, 'utf8'), compilerOptions, path),
    }));
  },
};

export default defineConfig(async () => {
  const { version } = JSON.parse(readFileSync('package.json', 'utf8'));
  const common: Options = {
    target: 'node20',
    // Code that several entries use goes into a shared chunk, which they import statically.
    splitting: true,
    define: {
      VERSION: JSON.stringify(version),
      PAINTER_THREAD_SOURCE: JSON.stringify(await painterThreadSource()),
    },
    // Without these two, tsup would resolve the `node:` imports before the plugin sees them.
    removeNodeProtocol: false,
    noExternal: [/^node:/],
    esbuildPlugins: [lazyBuiltins, withoutComments],
    esbuildOptions(options) {
      options.alias = alias;
      // V8 checks a regular expression literal when it loads the file, which for `\p{…}` means reading Unicode's tables.
      // With this, esbuild writes those that have the flag `u` or `y` as calls of `RegExp`.
      options.supported = { ...options.supported, 'regexp-sticky-and-unicode-flags': false };
    },
  };
  return [
    { ...common, format: 'esm', entry: { ...ENTRIES, cli: 'src/cli.ts' } },
    {
      ...common,
      format: 'cjs',
      entry: ENTRIES,
      // The files for `require('bullets-log/ora')` are written by hand, and copied.
      publicDir: 'scripts/ora-callable',
      // This makes Rollup convert the chunks to CommonJS. tsup's default converter rewrites modern syntax as well.
      treeshake: true,
    },
    {
      format: ['esm', 'cjs'],
      entry: ENTRIES,
      // The types are checked by `npm run typecheck`. Checking them here too would slow every install from git.
      dts: { only: true, resolve: ['cli-spinners'], compilerOptions: { noCheck: true } },
    },
  ];
});
