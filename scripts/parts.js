// Splits the main entry into a core, which is what a line needs, and parts that load on first use. Parsing is most of
// what an import costs. `import()` cannot do this, since a spinner or a task is on the screen before its call returns.
import { mkdirSync, writeFileSync } from 'node:fs';
import { relative } from 'node:path';
import { build } from 'esbuild';
import { COMMON, inlining, virtual } from './bundling.js';

/** The modules at which each part begins. The core may only call their functions. */
const PARTS = {
  terminal: ['render/live'],
  // Its Unicode tables are compiled when it loads, and most programs never print a character that needs them.
  unicode: ['format/wide'],
  extras: [
    ...['format/spellings', 'format/template', 'logger/step', 'model/event'],
    ...['render/ci/format', 'render/feed', 'render/plain-rows', 'rows/nearest-option'],
  ],
  work: [
    ...['commands/exec', 'commands/writer', 'events/attach', 'events/nested'],
    ...['progress/track', 'summary/summary', 'tasks/items', 'tasks/task-run'],
  ],
};

const fileOf = (module) => `src/${module}.ts`;
const idOf = (path) => relative('.', path).replaceAll('\\', '/');

async function exportsOf(file) {
  const { metafile } = await build({ entryPoints: [file], format: 'esm', metafile: true, write: false });
  return Object.values(metafile.outputs)[0].exports;
}

/** A plugin that gives a module of ours the text that `textFor` returns for it, if that returns any. */
const replacing = (textFor) => ({
  name: 'parts',
  setup({ onLoad }) {
    onLoad({ filter: /[\\/]src[\\/].*\.ts$/ }, async ({ path }) => {
      const text = await textFor(idOf(path));
      return text === undefined ? undefined : virtual(text);
    });
  },
});

/** For the core: each module that begins a part becomes functions that load the part and call it. */
function stubbing(lent) {
  const imports = [...lent].map(([alias, { file, name }]) => `import { ${name} as ${alias} } from './${file}';`);
  const loader = `${imports.join('')} const loaded = {};
    export const part = (name) => (loaded[name] ??= readPart(name)((index) => [${[...lent.keys()]}][index]));`;
  const stubs = replacing(async (file) => {
    const [name] = Object.entries(PARTS).find(([, modules]) => modules.map(fileOf).includes(file)) ?? [];
    if (!name) return undefined;
    const functions = (await exportsOf(file)).map(
      (each) => `export const ${each} = (...args) => part('${name}').${each}(...args);`,
    );
    return `import { part } from 'parts:loader';${functions.join('')}`;
  });
  return {
    name: 'core',
    setup(plugin) {
      plugin.onResolve({ filter: /^parts:loader$/ }, ({ path }) => ({ path, namespace: 'loader' }));
      plugin.onLoad({ filter: /./, namespace: 'loader' }, () => virtual(loader));
      stubs.setup(plugin);
    },
  };
}

/** The text of `readPart`, with each path spelled out so that a bundler finds the file. */
export function partReader(format) {
  const cases = (read) =>
    `{${Object.keys(PARTS).map((name) => `\n${name}: () => ${read}('./part-${name}.cjs')`)}}[name]()`;
  if (format === 'cjs') return `'use strict';const readPart = (name) => (${cases('require')});`;
  // A bundler that passes over the "module" condition has put the parts behind `require`, and the files are gone.
  return `const readPart = (name) => { try { return (${cases('createRequire(import.meta.url)')}); }
catch (error) { if (typeof require !== 'function') throw error; return (${cases('require')}); } };`;
}

/** Writes the parts, and returns the plugin for the core. A part is a function that is lent what it needs of the core. */
export async function buildParts(define) {
  const probe = { entryPoints: ['src/index.ts'], format: 'esm', metafile: true, write: false };
  const { metafile } = await build({ ...COMMON, ...probe, plugins: [stubbing(new Map()), inlining] });
  const starts = Object.values(PARTS).flat().map(fileOf);
  const lent = new Map();
  const offered = new Map();
  const borrowing = replacing(async (file) => {
    if (!(file in metafile.inputs) || starts.includes(file)) return undefined;
    const exported = (await exportsOf(file)).map((name) => {
      const alias = `${file}_${name}`.replace(/\W/g, '_');
      offered.set(alias, { file, name });
      return `export const ${name} = /* @__PURE__ */ borrow(${alias});`;
    });
    return exported.join('');
  });
  for (const [name, modules] of Object.entries(PARTS)) {
    const { outputFiles } = await build({
      ...COMMON,
      write: false,
      stdin: virtual(modules.map((module) => `export * from './${fileOf(module)}';`).join('')),
      format: 'cjs',
      define,
      banner: { js: "'use strict';module.exports = (borrow) => { const module = {};" },
      footer: { js: 'return { ...module.exports }; };' },
      plugins: [borrowing, inlining],
    });
    // What the part does not use is gone by now, and the core need not keep it.
    const text = outputFiles[0].text.replace(/borrow\(\s*(src_\w+)\s*\)/g, (_call, alias) => {
      lent.set(alias, offered.get(alias));
      return `borrow(${[...lent.keys()].indexOf(alias)})`;
    });
    mkdirSync('dist', { recursive: true });
    writeFileSync(`dist/part-${name}.cjs`, text);
  }
  return stubbing(lent);
}
