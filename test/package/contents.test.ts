// What `dist` holds, and what the start loads. The time that the start takes is measured by the benchmark.
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { expect, test } from 'vitest';
import { finalScreen } from '../support/process';

const names = readdirSync('dist');
const read = (name) => readFileSync(`dist/${name}`, 'utf8');
const scripts = (extension) => names.filter((name) => name.endsWith(extension));

test('dist is at most 1.2 MB', () => {
  const bytes = names.reduce((sum, name) => sum + statSync(`dist/${name}`).size, 0);
  expect(bytes).toBeLessThanOrEqual(1_200_000);
});

test.each(['.js', '.cjs'])('each class of the source is in the %s files once, under its own name', (extension) => {
  const source = readdirSync('src', { recursive: true })
    .filter((path) => path.endsWith('.ts') && !path.startsWith('cli'))
    .map((path) => readFileSync(`src/${path}`, 'utf8'));
  const classes = source.join('\n').match(/(?<=^export class )\w+/gm);
  const built = scripts(extension).map(read).join('\n');
  const copies = (name) => built.match(new RegExp(`^(var| {4}) ?${name}\\d? = class\\b`, 'gm'))?.length ?? 0;
  expect(classes.length).toBeGreaterThan(20);
  // A class that only the command uses is not in the CommonJS files.
  expect(classes.filter((name) => copies(name) > classes.filter((other) => other === name).length)).toEqual([]);
  expect(['Logger', 'Spinner', 'ProgressBar', 'OraSpinner'].map(copies)).toEqual([1, 1, 1, 1]);
});

test('no script loads a chunk later than its own import', () => {
  const isLate = (line) => /\bimport\(["']\.\//.test(line) || /^\s.*\brequire\(["']\.\//.test(line);
  const lines = [...scripts('.js'), ...scripts('.cjs')].flatMap((name) => read(name).split('\n'));
  expect(lines.filter(isLate)).toEqual([]);
});

// Each further file costs about a millisecond at the start.
test.each(['index.js', 'index.cjs'])('%s loads one chunk', (name) => {
  expect(new Set(read(name).match(/chunk-\w+\.c?js/g)).size).toBe(1);
});

// With a single other character, V8 stores the whole file with two bytes a character, and is slower to load it.
// esbuild escapes such characters in strings, but not in regular expressions or in the comments that it keeps.
test('the code that the main entry loads is ASCII', () => {
  const files = ['index.js', ...new Set(read('index.js').match(/chunk-\w+\.js/g))];
  const lines = files.flatMap((name) => read(name).split('\n'));
  expect(lines.filter((line) => /\P{ASCII}/u.test(line)).map((line) => line.slice(0, 200))).toEqual([]);
});

test('the import and one task on a terminal load none of the costly built-in modules', async () => {
  const screen = await finalScreen(`
    await log.task('checking', () => {});
    const costly = /^NativeModule (child_process|dgram|crypto|readline|worker_threads)$/;
    console.log(JSON.stringify(process.moduleLoadList.filter((name) => costly.test(name))));`);
  expect(screen.all).toEqual(['• checking', '[]']);
});
