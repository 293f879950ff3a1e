// How the dependencies are inlined. Each shim takes a cost or a side effect out of importing the package.
import { readFileSync } from 'node:fs';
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

// As `import`s, the spawner's built-in modules would be hoisted and loaded by every program.
const lazyBuiltin = (path) => `module.exports = require('./src/runtime/builtin').builtin('${path.slice(5)}');`;

const shims = {
  name: 'shims',
  setup({ onResolve, onLoad }) {
    onResolve({ filter: /^[^.]/ }, ({ path, namespace, importer }) => {
      const shimmed = path in SHIMS || (path.startsWith('node:') && /[\\/]tinyexec[\\/]/.test(importer));
      return shimmed && namespace !== 'shim' ? { path, namespace: 'shim' } : undefined;
    });
    onLoad({ filter: /./, namespace: 'shim' }, ({ path }) => ({
      contents: SHIMS[path] ?? lazyBuiltin(path),
      resolveDir: process.cwd(),
    }));
    // Its own colour detection, which we do not use, would open stdout.
    onLoad({ filter: /picocolors\.js$/ }, ({ path }) => ({ contents: `const process = {};${readFileSync(path)}` }));
  },
};

export const bundling = {
  plugins: [shims],
  // As literals, V8 would compile those Unicode tables while it parses the file.
  supported: { 'regexp-unicode-property-escapes': false },
};

/** The thread behind `keepSpinning`, as one script to start a worker from. */
export async function reliefThreadSource() {
  const { outputFiles } = await build({
    entryPoints: ['src/terminal/relief-thread.ts'],
    bundle: true,
    minify: true,
    platform: 'node',
    target: 'node20',
    write: false,
    ...bundling,
  });
  return outputFiles[0].text;
}
