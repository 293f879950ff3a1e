// How the source and its dependencies become one file. Most of this takes a cost or a side effect out of an import.
import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { build } from 'esbuild';

const SHIMS = {
  // Importing `node:process` as a module reads all of its getters, and so opens stdin, stdout and stderr.
  'node:process': 'export default process; export const cwd = () => process.cwd();',
  // ansi-escapes wants these two for codes that we do not use.
  'node:os': "export default { release: () => '' };",
  environment: 'export const isBrowser = false;',
  // Its Unicode tables are compiled when it loads, and most programs never print a character that needs them.
  'fast-string-width': "let load; export default (text) => (load ??= require('fast-string-width').default)(text);",
};

/** The classes that users see keep their names through minification. esbuild's keepNames would do all functions. */
function withClassNames(source) {
  const names = [...source.matchAll(/^export class (\w+)/gm)].map(([, name]) => name);
  return source + names.map((name) => `Object.defineProperty(${name}, 'name', { value: '${name}' });`).join('');
}

/** V8 looks up the Unicode properties in a regular expression literal while it parses the file, used or not. */
function withoutUnicodeLiterals(source) {
  const literal = /= \/(.*\\p\{.*)\/(\w+);$/gm;
  return source.replace(
    literal,
    (_match, pattern, flags) => `= new RegExp(${JSON.stringify(pattern)}, '${flags}');`,
  );
}

/** The esbuild options for one module format. */
export function bundling(format) {
  const setup = ({ onResolve, onLoad }) => {
    onResolve({ filter: /^[^.]/ }, ({ path, namespace, importer }) =>
      path in SHIMS && namespace !== 'shim' && (path !== 'node:os' || importer.includes('node_modules'))
        ? { path, namespace: 'shim' }
        : undefined,
    );
    onLoad({ filter: /./, namespace: 'shim' }, ({ path }) => ({
      contents: SHIMS[path],
      resolveDir: process.cwd(),
    }));
    // The other entries share the main one's `log` and classes, and the code that starts programs loads on first use.
    onResolve({ filter: /^(\.\/child|\.\.\/index)$/ }, ({ path, importer }) =>
      importer.includes('node_modules')
        ? undefined
        : { path: `./${basename(path)}.${format === 'esm' ? 'js' : 'cjs'}`, external: true },
    );
    onLoad({ filter: /fast-string-truncated-width[\\/]dist[\\/]index\.js$/ }, ({ path }) => ({
      contents: withoutUnicodeLiterals(readFileSync(path, 'utf8')),
    }));
    // Its own colour detection, which we do not use, would open stdout.
    onLoad({ filter: /picocolors\.js$/ }, ({ path }) => ({ contents: `const process = {};${readFileSync(path)}` }));
    onLoad({ filter: /src[\\/](logger|commands|tasks|progress|rows)[\\/][\w-]+\.ts$/ }, ({ path }) => ({
      contents: withClassNames(readFileSync(path, 'utf8')),
      loader: 'ts',
    }));
  };
  return {
    plugins: [{ name: 'bullets-log', setup }],
    supported: { 'dynamic-import': format === 'esm' },
  };
}

/** The thread behind `keepSpinning`, as one script to start a worker from. */
export async function reliefThreadSource() {
  const { outputFiles } = await build({
    entryPoints: ['src/terminal/relief/relief-thread.ts'],
    bundle: true,
    minify: true,
    platform: 'node',
    target: 'node20',
    write: false,
    ...bundling('cjs'),
  });
  return outputFiles[0].text;
}
