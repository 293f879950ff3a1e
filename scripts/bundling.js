// How the dependencies are inlined. Each change to one of them takes a cost or a side effect out of an import.
import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { build } from 'esbuild';

const BUILTIN = resolve('src/runtime/builtin.ts');

/** Modules that the dependencies get in place of the real ones. */
const STAND_INS = {
  // It builds all of its colours when it loads.
  picocolors: "export default { createColors: (on) => require('picocolors').createColors(on) };",
  // Importing `node:process` as a module reads all of its getters, and so opens stdin, stdout and stderr.
  'node:process': 'export default process; export const cwd = () => process.cwd();',
  // ansi-escapes wants these two for codes that we do not use.
  'node:os': "export default { release: () => '' };",
  environment: 'export const isBrowser = false;',
};

/** picocolors' own detection of colour, which we do not use, would open stdout. This is where it looks. */
const COLOR_DETECTION = 'let p = process || {}';

/** A module with this text, whose relative imports start from the project's root. */
export const virtual = (contents) => ({ contents, resolveDir: process.cwd() });

function setup({ onResolve, onLoad }) {
  onResolve({ filter: /^[^./]/ }, ({ path, importer, namespace }) => {
    if (path === 'picocolors' && namespace === 'file') return { path, namespace: 'stand-in' };
    if (path in STAND_INS && importer.includes('node_modules')) return { path, namespace: 'stand-in' };
    // An import would be hoisted to the top of the bundle, and loaded whether its user is or not.
    return path.startsWith('node:') && importer !== BUILTIN ? { path, namespace: 'builtin' } : undefined;
  });
  onLoad({ filter: /./, namespace: 'stand-in' }, ({ path }) => virtual(STAND_INS[path]));
  onLoad({ filter: /./, namespace: 'builtin' }, ({ path }) =>
    virtual(`module.exports = require('./src/runtime/builtin').builtin('${path.slice('node:'.length)}');`),
  );
  onLoad({ filter: /picocolors\.js$/ }, ({ path }) => {
    const source = readFileSync(path, 'utf8');
    if (!source.includes(COLOR_DETECTION)) throw new Error(`"${COLOR_DETECTION}" is no longer in ${path}`);
    return { contents: source.replace(COLOR_DETECTION, 'let p = {}') };
  });
}

/** The esbuild plugin that makes those changes. */
export const inlining = { name: 'inlining', setup };

/** The options of every script. Names stay and lines are short, since Node's report of a crash shows both. */
export const COMMON = {
  bundle: true,
  platform: 'node',
  target: 'node20',
  minifyWhitespace: true,
  minifySyntax: true,
  lineLimit: 60,
};

/** The thread behind `keepSpinning`, as one script to start a worker from. */
export async function reliefThreadSource() {
  const entryPoints = ['src/terminal/relief/relief-thread.ts'];
  const { outputFiles } = await build({
    ...COMMON,
    entryPoints,
    minify: true,
    lineLimit: 0,
    write: false,
    plugins: [inlining],
  });
  return outputFiles[0].text;
}
