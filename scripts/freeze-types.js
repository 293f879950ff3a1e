// Writes the types of the built package to `test/fixtures/types-VERSION.txt`. Run it once for each release.
// An argument names the folder of another build.
import { readFileSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import ts from 'typescript';

const root = process.argv[2] ?? '.';
const { name, version, exports } = JSON.parse(readFileSync(resolve(root, 'package.json'), 'utf8'));
const entries = Object.entries(exports)
  .filter(([path, targets]) => targets.import && !path.startsWith('./internal'))
  .map(([path, targets]) => ({ specifier: name + path.slice(1), file: resolve(root, targets.import.types) }));
const program = ts.createProgram(
  entries.map(({ file }) => file),
  { module: ts.ModuleKind.NodeNext, types: [] },
);
const checker = program.getTypeChecker();
const printer = ts.createPrinter({ removeComments: true });

const targetOf = (symbol) => (symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol);

function exportsOf({ file }) {
  const symbols = checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(file)));
  return new Map(symbols.map((symbol) => [targetOf(symbol), symbol.name]));
}

/** The top-level statements of the package that declare `symbol`. */
function statementsOf(symbol) {
  return (symbol.declarations ?? [])
    .map((node) => (ts.isVariableDeclaration(node) ? node.parent.parent : node))
    .filter(({ parent }) => parent && ts.isSourceFile(parent) && parent.fileName.startsWith(resolve(root, 'dist')));
}

/** One `declare module` block, with the entry's exports and the unexported types that they use. */
function moduleOf(entry) {
  const exported = exportsOf(entry);
  const fromMain = exportsOf(entries[0]);
  const imports = new Set();
  const statements = new Set([...exported.keys()].flatMap(statementsOf));
  const visit = (node) => {
    const symbol = ts.isIdentifier(node) ? checker.getSymbolAtLocation(node) : undefined;
    const clause = symbol?.declarations?.find(ts.isImportSpecifier)?.parent.parent;
    const source = clause?.parent.moduleSpecifier.text;
    if (source?.startsWith('node:')) imports.add(`import { ${node.text} } from '${source}';`);
    else if (symbol && !exported.has(targetOf(symbol))) {
      if (fromMain.has(targetOf(symbol))) imports.add(`import { ${node.text} } from '${name}';`);
      else for (const statement of statementsOf(targetOf(symbol))) statements.add(statement);
    }
    ts.forEachChild(node, visit);
  };
  // A set's iterator also yields what is added on the way.
  for (const statement of statements) visit(statement);
  const declarations = [...statements].map((node) =>
    printer
      .printNode(ts.EmitHint.Unspecified, node, node.getSourceFile())
      .replace(/^declare /, '')
      .replace(/\s*\n\s*/g, ' '),
  );
  const names = [...exported].map(([symbol, as]) => (symbol.name === as ? as : `${symbol.name} as ${as}`));
  const lines = [...imports, ...declarations, `export { ${names.join(', ')} };`];
  return `declare module '${entry.specifier}' {\n${lines.map((line) => `  ${line}\n`).join('')}}\n`;
}

// The flag refuses to replace the types of a release.
writeFileSync(`test/fixtures/types-${version}.txt`, entries.map(moduleOf).join(''), { flag: 'wx' });
