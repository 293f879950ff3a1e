import { describe, expect, test, vi } from 'vitest';
import { anyFrame, onScreen, tick } from '../support/loggers';

const LONG = 'packages/compiler/src/transforms/optional-chaining.ts';

describe('a field beside a bar', () => {
  const BAR = '@ copying ━━━━━━━━━━────────── 50%  5/10';
  function rowWith(file, { columns, after = 0, ...options }) {
    const { log, screen } = onScreen({ columns });
    log.withField('file', file).progress('copying', { total: 10, initial: 5, ...options });
    vi.advanceTimersByTime(after);
    return anyFrame(screen.all)[0];
  }

  test.each([
    ['a.ts', { columns: 80 }, `${BAR} (file=a.ts)`],
    [LONG, { columns: 80 }, `${BAR} (file=packages/compiler/src/transforms…`],
    ['日本語'.repeat(9), { columns: 70 }, `${BAR} (file=日本語日本語日本語日本…`],
    [LONG, { columns: 80, after: 12_000 }, `${BAR} (file=packages/compiler/src/transf… 12s`],
    [LONG, { columns: 40, total: undefined }, '@ copying      5 (file=packages/compile…'],
    [LONG, { columns: 40, template: '{msg} {bar} {pct}' }, 'copying (file=packages/c… ━━━━━───── 50%'],
  ])('is cut to the room that is left: %s, %o', (file, options, row) => {
    expect(rowWith(file, options)).toBe(row);
  });

  test('takes the place of the clock, and is dropped only if hardly any of its value would show', () => {
    const options = { columns: 40, total: undefined, after: 12_000, initial: 5, unit: 'files of the app' };
    expect(rowWith(LONG, { ...options, columns: 45 })).toBe('@ copying      5 files of the app (file=pack…');
    expect(rowWith(LONG, { ...options, columns: 43 })).toBe('@ copying      5 files of the app 12s');
  });

  test('stays in every frame while short and long names take turns', () => {
    const { log, screen } = onScreen({ columns: 80, color: true });
    const bar = log.progress('copying', { total: 200 });
    for (let step = 0; step < 199; step++) {
      bar.withField('file', step % 2 ? LONG : 'pack.ts').advance();
      tick();
      expect([screen.all.length, screen.fitToDieIn, screen.all[0]]).toEqual([
        1,
        true,
        expect.stringContaining('(file=pack'),
      ]);
    }
  });

  test('of a handle is cut too', () => {
    const { log, screen } = onScreen({ columns: 40, progressBarWidth: 5 });
    log.infoHandle('h', { file: LONG }).progress(1, 2);
    expect(screen.all).toEqual(['• h [==>  ] 50% (file=packages/compiler…']);
  });
});

describe("a running row in goreleaser's theme", () => {
  test.each([
    ['a.ts', 0, `  @ building${' '.repeat(41)}file=a.ts`],
    ['dist/app_linux_amd64_v1/app', 0, `  @ building${' '.repeat(36)}file=dist/app_linux_amd64_v1/app`],
    [LONG, 12_000, `  @ building      file=${LONG} 12s`],
    [LONG + LONG, 0, `  @ building file=${LONG}packages…`],
  ])('gives up its padding before its fields are cut: %s', (file, after, row) => {
    const { log, screen } = onScreen({ columns: 80, theme: 'goreleaser' });
    log.withField('file', file).spinner('building');
    vi.advanceTimersByTime(after);
    expect(anyFrame(screen.all)).toEqual([row]);
  });
});
