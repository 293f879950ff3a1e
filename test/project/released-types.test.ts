import { readdirSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { expect, test } from 'vitest';
import { typeErrors } from '../support/types';
import { programsOf } from './released-program';

const RELEASES = readdirSync('test/fixtures').flatMap((name) => /^types-(.*)\.txt$/.exec(name)?.[1] ?? []);

/**
 * The types of 0.1.0 that 0.2.0 has widened. Programs of the later releases rely on the wider types, and guard them.
 * Nothing is ever added here.
 */
const WIDENED_IN_0_2_0 = [
  ...Object.entries({
    BulletHandle: 'success error warning',
    HandleChain: 'success error',
    HandleGroup: 'successAll errorAll',
    Logger: 'debug info warn error success fatal',
    Spinner: 'success error fail warning',
    Task: 'skip note',
    UpdatableLogger: 'debugHandle infoHandle warnHandle errorHandle',
  }).flatMap(([type, methods]) => methods.split(' ').map((method) => `${type}.${method}: spy`)),
  ...['LogEvent', 'RunningRow', 'ProgressOptions', 'ProgressOptions.style'].map((type) => `${type}: read`),
];

/** 0.3.0 gave `tasks` a second overload, so a mock of it has had to annotate its parameters since. */
const UNINFERRED_SINCE_0_3_0 = /^test\/0\.2\.0-.*TS7006.* Logger\.tasks: spy$/;

/** The uses of the releases' types that do not compile against `dist`, in which `edited` replaces some files. */
function brokenUses(releases, extensions, edited = []) {
  const files = new Map(edited);
  for (const release of releases) {
    for (const [specifier, program] of programsOf(readFileSync(`test/fixtures/types-${release}.txt`, 'utf8'))) {
      const name = `test/${release}-${specifier.replace('/', '-')}`;
      for (const extension of extensions) files.set(resolve(`${name}.${extension}`), program);
    }
  }
  const errors = typeErrors(files).split(/\n(?=\S)/);
  return errors.filter(Boolean).map((error) => {
    const [, path = '', line] = /^(.*?)\((\d+),\d+\)/.exec(error) ?? [];
    const [code, use] = files.get(resolve(path))?.split('\n')[line - 1].split(' // ') ?? [];
    return { use, code, error };
  });
}

test('the programs of every release compile, as ES modules and as CommonJS', () => {
  expect(RELEASES).toEqual(expect.arrayContaining(['0.1.0', '0.2.0', '0.3.0']));
  const isHistory = ({ use, error }) =>
    (error.startsWith('test/0.1.0-') && WIDENED_IN_0_2_0.includes(use)) ||
    UNINFERRED_SINCE_0_3_0.test(`${error} ${use}`.replaceAll('\n', ''));
  expect(brokenUses(RELEASES, ['mts', 'cts']).filter((broken) => !isHistory(broken))).toEqual([]);
});

test('a CommonJS program can call the drop-in for ora, or its default export', () => {
  const code = `
    import ora = require('bullets-log/ora');
    const spinners: ora.Ora[] = [ora('a').start(), ora.default({ text: 'b' }), ora.promise(Promise.resolve())];`;
  expect(typeErrors(new Map([[resolve('test/sample.cts'), code]]))).toBe('');
});

test('the check finds each kind of break, and lets additions pass', () => {
  const edits = [
    // A widened result.
    ['getLevel(): Level;', 'getLevel(): Level | undefined;', 'Logger.getLevel: call'],
    // A narrowed parameter, which TypeScript lets pass when it only compares two methods.
    ['setLevel(level: Level)', "setLevel(level: 'info')", 'Logger.setLevel: call'],
    // A widened parameter.
    ['step(message: string)', 'step(message: unknown)', 'Logger.step: spy'],
    // A wider overload above the released one.
    [
      'setProgressBarWidth(width: number): void;',
      'setProgressBarWidth(width: string | number): void; setProgressBarWidth(width: number): void;',
      'Logger.setProgressBarWidth: spy',
    ],
    // A narrowed result.
    [
      'enabled(level: Level): boolean',
      'enabled(level: Level): true',
      'Logger.enabled: override',
      'Logger.enabled: mock',
      'Logger.enabled: spy',
    ],
    ['pause(): this', 'pause(): Spinner', 'Spinner.pause: call'],
    ['maxDepth?: number', 'maxDepth?: string | number', 'LoggerOptions.maxDepth: read'],
    ['timeline?: boolean', 'readonly timeline?: boolean', 'SummaryOptions.timeline: write'],
    ['interface WriterOptions {', 'interface WriterOptions { added: string;', 'WriterOptions: build'],
    ['resetPadding(): void;', 'resetPadding(added?: number): void; added(): this;'],
    ['interface TaskListOptions {', 'interface TaskListOptions { added?: string;'],
  ];
  const edited = readdirSync('dist')
    .filter((name) => name.endsWith('.d.ts'))
    .map((name) => [
      resolve('dist', name),
      edits.reduce((text, [from, to]) => text.replace(from, to), readFileSync(`dist/${name}`, 'utf8')),
    ]);
  expect(edits.filter(([, to]) => !edited.some(([, text]) => text.includes(to)))).toEqual([]);
  const broken = new Set(brokenUses(['0.3.0'], ['mts'], edited).map(({ use }) => use));
  expect(broken).toEqual(new Set(edits.flatMap(([, , ...uses]) => uses)));
});
