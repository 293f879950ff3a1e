import ts from 'typescript';

/**
 * Turns the frozen declarations of a release into programs, one for each entry point, that use every export and member
 * in each way that a user could. A program imports the exported names from the present build, and spells all else as
 * the release did. Each use is one line, which ends in a comment that names it, such as `// Logger.info: call`.
 */
export function programsOf(declarations) {
  const file = ts.createSourceFile('release.d.ts', declarations, ts.ScriptTarget.Latest, true);
  return new Map(file.statements.map(({ name, body }) => [name.text, programOf(name.text, body.statements)]));
}

function programOf(specifier, statements) {
  const exports = statements.find(ts.isExportDeclaration).exportClause.elements;
  const exported = new Map(exports.map(({ name, propertyName = name }) => [propertyName.text, name.text]));
  const lines = [...exported].map(
    ([name, as]) => `import { ${as} as ${name} } from '${specifier}'; // ${name}: import`,
  );
  for (const node of statements.filter((statement) => !ts.isExportDeclaration(statement))) {
    const name = (node.declarationList?.declarations[0] ?? node).name?.text;
    if (!exported.has(name))
      lines.push(ts.isImportDeclaration(node) ? node.getText() : `declare ${node.getText()}`);
    else
      for (const [label, code] of usesOf(node, name))
        lines.push(`namespace Use${lines.length} { ${code} } // ${label}`);
  }
  return lines.join('\n');
}

function* usesOf(node, name) {
  if (ts.isFunctionDeclaration(node)) {
    yield* callsOf(node, name, name);
    yield [`${name}: spy`, spyOn(`typeof ${name}`, node)];
  } else if (ts.isVariableStatement(node)) {
    yield [`${name}: read`, `const value: ${node.declarationList.declarations[0].type.getText()} = ${name};`];
  } else if (ts.isClassDeclaration(node)) {
    for (const base of node.heritageClauses?.flatMap((clause) => clause.types) ?? []) {
      yield [`${name}: base`, `(value: ${name}): ${base.getText()} => value;`];
    }
  } else {
    yield* usesOfType(node, name);
  }
  for (const member of node.members ?? []) yield* usesOfMember(member, node);
}

/** A program both builds and reads the values of an interface or an alias, so these may neither narrow nor widen. */
function* usesOfType(node, name) {
  const copy = node.getText().replace(name, 'Released');
  const [released, present] = [`Released${typeArgumentsOf(node)}`, name + typeArgumentsOf(node)];
  const convert = (from, to) => `${copy} ${typeParametersOf(node)}(value: ${from}): ${to} => value;`;
  yield [`${name}: build`, convert(released, present)];
  yield [`${name}: keys`, convert(`keyof ${released}`, `keyof ${present}`)];
  // The properties of an interface are read one by one, so that a failure names its property.
  if (ts.isTypeAliasDeclaration(node) || node.heritageClauses) yield [`${name}: read`, convert(present, released)];
}

function* usesOfMember(member, owner) {
  const type = owner.name.text + typeArgumentsOf(owner);
  if (ts.isConstructorDeclaration(member)) return yield* callsOf(member, `new ${type}`, `new ${type}`);
  if (member.name && ts.isPrivateIdentifier(member.name)) return;
  const key = member.name?.getText() ?? '';
  const label = `${owner.name.text}.${key}`;
  const access = `subject${/^\w/.test(key) ? '.' : ''}${key}`;
  const inScope = (code) => `${typeParametersOf(owner)}(subject: ${type}) => { ${code} };`;

  if (
    member.type &&
    (ts.isPropertyDeclaration(member) || ts.isPropertySignature(member) || ts.isGetAccessor(member))
  ) {
    const value = `(${member.type.getText()})${member.questionToken ? ' | undefined' : ''}`;
    yield [`${label}: read`, inScope(`const value: ${value} = ${access};`)];
    const isFixed = ts.isGetAccessor(member) || ts.getCombinedModifierFlags(member) & ts.ModifierFlags.Readonly;
    if (!isFixed) yield [`${label}: write`, inScope(`(value: ${value}) => { ${access} = value; };`)];
  } else if (member.initializer) {
    yield [`${label}: read`, inScope(`const value: ${member.initializer.getText()} = ${access};`)];
  } else if (ts.isSetAccessor(member)) {
    yield [
      `${label}: write`,
      inScope(`(value: ${member.parameters[0].type.getText()}) => { ${access} = value; };`),
    ];
  } else {
    // A method that returns `this` has to give a subclass back as that subclass.
    const onSubclass = (code) => `<Self extends ${type}>(subject: Self) => { ${code} };`;
    for (const [use, code] of callsOf(member, label, access, 'Self')) yield [use, onSubclass(code)];
  }

  const overloads = owner.members.filter((other) => other.name?.getText() === key);
  if (member !== overloads.at(-1)) return;
  const declared = overloads.map((overload) => overload.getText()).join(' ');
  if (ts.isClassDeclaration(owner))
    yield [`${label}: override`, `declare class Sub extends ${type} { ${declared} }`];
  if (!ts.isMethodDeclaration(member) && !ts.isMethodSignature(member)) return;
  const keyType = key.startsWith('[') ? `typeof ${key.slice(1, -1)}` : `'${key}'`;
  const signatures = overloads.map((overload) => `${signatureOf(overload)}: ${resultOf(overload, type)};`);
  yield [`${label}: mock`, `(mock: { ${signatures.join(' ')} }): ${type}[${keyType}] => mock;`];
  yield [`${label}: spy`, spyOn(`${type}[${keyType}]`, member, type)];
  if (overloads.length === 1) yield [`${label}: spy`, inferredMock(`${type}[${keyType}]`, member)];
}

/** Calls with each number of arguments that the signature allowed, whose result is assigned to the released type. */
function* callsOf(signature, label, callee, self) {
  const { parameters } = signature;
  const required = parameters.filter((parameter) => !parameter.questionToken && !parameter.dotDotDotToken).length;
  const result = signature.type ? `: ${resultOf(signature, self)}` : '';
  const typeArguments = new Set(['', typeArgumentsOf(signature)]);
  for (let count = required; count <= parameters.length; count++) {
    const args = parameters.slice(0, count).map((each, index) => `${each.dotDotDotToken ? '...' : ''}arg${index}`);
    for (const types of typeArguments) {
      const call = `${signatureOf(signature)}${result} => ${callee}${types}(${args.join(', ')});`;
      yield [`${label}: call`, withActualList(call)];
    }
  }
}

/**
 * The result of `tasks` is a conditional type of its list. TypeScript can compare two of those only for an actual
 * list, so this replaces the type parameter by one.
 */
function withActualList(call) {
  const list = "[{ title: string; run(): Promise<'a'> }, { title: string; run(): 1 }]";
  return call.replace(/^<List extends .*?,>/, `type List = ${list}; `);
}

/**
 * `mockImplementation` of Jest and Vitest takes its type from `Parameters` and `ReturnType`, which see only the last
 * overload. Unlike an override, such a function stops compiling when a parameter is widened.
 */
function spyOn(type, signature, self) {
  const released = `${signatureOf(signature)} => ${resultOf(signature, self)}`;
  const asPresent = `(...args: Parameters<${type}>) => ReturnType<${type}>`;
  const asReleased = '(...args: Parameters<Released>) => ReturnType<Released>';
  return `type Released = ${released}; (spy: ${asReleased}): (${asPresent}) => spy;`;
}

/** A mock that leaves its parameters to be inferred gets the types of all overloads, so a further one can break it. */
function inferredMock(type, { parameters, typeParameters = [] }) {
  const names = parameters.map(({ dotDotDotToken }, index) => `${dotDotDotToken ? '...' : ''}arg${index}`);
  const isGeneric = (text) => typeParameters.some(({ name }) => new RegExp(`\\b${name.text}\\b`).test(text));
  const reads = parameters.map(({ type }, index) =>
    isGeneric(type.getText()) ? '' : `const read${index}: (${type.getText()}) | undefined = arg${index};`,
  );
  return `const mock: ${type} = (${names.join(', ')}): never => { ${reads.join(' ')} throw 0; };`;
}

function signatureOf(signature) {
  const parameters = signature.parameters.map(
    ({ dotDotDotToken, questionToken, type }, index) =>
      `${dotDotDotToken ? '...' : ''}arg${index}${questionToken ? '?' : ''}: ${type.getText()}`,
  );
  return `${typeParametersOf(signature)}(${parameters.join(', ')})`;
}

const resultOf = ({ type }, self) => type.getText().replace(/\bthis\b/g, self);
const typeParametersOf = ({ typeParameters }) =>
  typeParameters ? `<${typeParameters.map((parameter) => parameter.getText()).join(', ')},>` : '';
const typeArgumentsOf = ({ typeParameters }) =>
  typeParameters ? `<${typeParameters.map(({ name }) => name.text).join(', ')}>` : '';
