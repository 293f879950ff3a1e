import { cpSync, existsSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'vitest';
import { scratch } from '../support/process';
import { install, run } from './installed';
import { expectToWork, saveProgram } from './program';

test('a program works with the package installed from a local git URL', async () => {
  // The repository holds the files as they are now, committed or not.
  const [repository, app] = [scratch(), scratch()];
  const files = (await run('git', ['ls-files', '--cached', '--others', '--exclude-standard'])).trim().split('\n');
  for (const file of files.filter((path) => existsSync(path))) cpSync(file, join(repository, file));
  const identity = ['-c', 'user.name=test', '-c', 'user.email=test@example.com'];
  for (const args of [['init'], ['add', '.'], [...identity, 'commit', '-m', 'test']])
    await run('git', args, repository);
  await install(app, `git+file://${repository}`);
  await expectToWork(saveProgram(app, 'main.mjs', 'esm'));
});
