// A tool and its plugin may each bring their own version of the package, and both draw on one terminal.
import { spawnSync } from 'node:child_process';
import { mkdirSync, symlinkSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { anyFrame } from '../support/loggers';
import { runInPty } from '../support/process';
import { install, installPackage, run } from './installed';

const RELEASE_COMMIT = '8e59479';
const hasHistory = spawnSync('git', ['cat-file', '-e', `${RELEASE_COMMIT}^{commit}`]).status === 0;

// A shallow clone does not have the release.
describe.skipIf(!hasHistory)('beside the packed 0.3.0', () => {
  const { home, app } = installPackage();
  const apps = { present: app, released: join(home, 'released') };

  beforeAll(async () => {
    const source = join(home, 'source');
    mkdirSync(source);
    await run('git', ['archive', '--output', join(home, 'source.tar'), RELEASE_COMMIT]);
    await run('tar', ['-xf', '../source.tar'], source);
    symlinkSync(resolve('node_modules'), join(source, 'node_modules'));
    await run(process.execPath, ['scripts/build.js'], source);
    await run('npm', ['pack', '--ignore-scripts'], source);
    await install(apps.released, join(source, 'bullets-log-0.3.0.tgz'));
  });

  const loggerOf = (version, format) => {
    const dist = join(apps[version], 'node_modules/bullets-log/dist');
    return format === 'import' ? `(await import('${dist}/index.js')).log` : `require('${dist}/index.cjs').log`;
  };

  test.each([
    ['present', 'released', 'import'],
    ['released', 'present', 'import'],
    ['present', 'released', 'require'],
    ['released', 'present', 'require'],
  ])('the %s version animates, while the %s one appends (%s)', async (first, second, format) => {
    const { screen, sees, release, exit } = runInPty(
      `const [one, two] = [${loggerOf(first, format)}, ${loggerOf(second, format)}];
      const [spinner, bar] = [one.spinner('first'), one.progress('bar', { total: 2, template: '{msg} {pct}' })];
      const other = two.spinner('second');
      await two.task('task', () => two.info('inside'));
      bar.advance();
      console.log('foreign');
      await release();
      other.success('second done');
      spinner.success('first done');
      bar.success();
      two.spinner('third').success();
      one.spinner('left running');`,
      { rows: 24 },
    );
    const APPENDED = ['• second…', '• task…', '  • inside', '• task', 'foreign'];
    await sees(/bar 50%.*foreign/s);
    const frame = screen.all[0];
    await sees(new RegExp(`^(?!${frame}). first`));
    expect(anyFrame(screen.all)).toEqual(['@ first', 'bar 50%', ...APPENDED]);
    release();
    expect(await exit).toEqual({ exitCode: 0, signal: 0 });
    expect(screen.all).toEqual([
      '• first done',
      '• bar',
      ...APPENDED,
      '• second done',
      '• third',
      '• left running (unfinished)',
    ]);
    expect(screen.fitToDieIn).toBe(true);
  });
});
