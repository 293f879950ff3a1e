import { readdirSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import ts from 'typescript';
import { expect, test } from 'vitest';
import { DIST } from '../support/process';

const declarations = readdirSync('dist')
  .filter((name) => name.endsWith('.d.ts'))
  .map((name) => ts.createSourceFile(name, readFileSync(`dist/${name}`, 'utf8'), ts.ScriptTarget.Latest, true));

test.each(
  Object.entries({
    index:
      'BulletHandle ExecError HandleChain HandleGroup Level Logger ProgressBar SharedProgress Spinner ' +
      'TaskTimeoutError UpdatableLogger chain interruptSignal log parseLevel toPort trailOf',
    dashboard: 'dashboard',
    spinners: 'frameAt reverse spinners',
    ora: 'default oraPromise promise spinners',
    testing: 'recordLog',
  }),
)('the ESM and CommonJS builds of %s export the same names', async (entry, names) => {
  for (const exports of [
    await import(`${DIST}/${entry}.js`),
    createRequire(import.meta.url)(`../../dist/${entry}.cjs`),
  ]) {
    expect(Object.keys(exports).sort().join(' ')).toBe(names);
    for (const name of names.match(/\b[A-Z](?!evel)\w+/g) ?? []) expect(exports[name].name).toBe(name);
  }
});

test('the public types match the snapshot', async () => {
  const printer = ts.createPrinter({ removeComments: true });
  // The statements are sorted and the imports between the files left out, so that moving code changes nothing here.
  const statements = declarations.flatMap((file) =>
    file.statements
      .filter(
        (statement) =>
          !ts.isImportDeclaration(statement) && !(ts.isExportDeclaration(statement) && file.fileName.includes('-')),
      )
      .map((statement) =>
        printer.printNode(ts.EmitHint.Unspecified, statement, file).replace(/\b\w as | from '.*'/g, ''),
      ),
  );
  await expect(`${statements.sort().join('\n')}\n`).toMatchFileSnapshot('../fixtures/public-api.txt');
});

test('every public function, class and member has a doc comment', () => {
  const named = declarations
    .flatMap((file) => file.statements)
    .filter(
      (node) => ts.isClassDeclaration(node) || ts.isInterfaceDeclaration(node) || ts.isFunctionDeclaration(node),
    )
    .flatMap((node) => [node, ...(node.members ?? [])])
    .filter((node) => node.name && !ts.isPrivateIdentifier(node.name));
  expect(named.length).toBeGreaterThan(100);
  expect(named.filter((node) => !node.jsDoc).map((node) => node.name.getText())).toEqual([]);
});
