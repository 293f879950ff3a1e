import { expect, test } from 'vitest';
import { whomToAsk } from '../../src/commands/whom-to-ask';
import { parsePs } from '../../src/runtime/processes';

/** The ids that get SIGTERM, from lines as macOS's `ps` prints them: pid, parent, group, terminal, ignored signals, command. */
function asked(groupSignal, ...lines) {
  const [self, ...tree] = parsePs(['   10     5    10 ttys001  1000 node release.js', ...lines].join('\n'));
  return whomToAsk(tree, { root: 20, self, groupSignal }).map(({ pid }) => pid);
}

test('without a signal to the group, every process is asked', () => {
  expect(
    asked(null, '20 10 10 ttys001 0 sh -c x', '21 20 10 ttys001 0 node vite', '22 21 22 ?? 0 esbuild'),
  ).toEqual([20, 21, 22]);
});

test.each([
  'npm run server',
  'node /usr/lib/node_modules/pnpm/bin/pnpm.cjs dev',
  '/opt/node/bin/node /app/.yarn/releases/yarn-4.9.1.cjs run dev',
  'node /app/node_modules/.bin/tsx server.ts',
  'timeout 20 node server.js',
])('%s would pass the signal on, so it is asked only once its child has gone', (line) => {
  const wrapper = `20 10 10 ttys001 0 ${line}`;
  expect([asked(null, wrapper, '21 20 10 ttys001 0 node server.js'), asked(null, wrapper)]).toEqual([[21], [20]]);
});

test.each(['node /app/npm/server.js', 'node server.js --with npm', 'bun server.ts'])('%s is no wrapper', (line) => {
  expect(asked(null, `20 10 10 ttys001 0 ${line}`, '21 20 10 ttys001 0 esbuild')).toEqual([20, 21]);
});

test.each([
  ['a process in our group', ['20 10 10 ttys001 0 node'], []],
  ['one in a group of its own', ['20 10 10 ttys001 0 bash', '21 20 21 ttys001 0 worker'], [21]],
  [
    'one with its own session, whose parent has had Ctrl-C',
    ['20 10 10 ttys001 0 node', '21 20 21 ?? 0 chrome'],
    [],
  ],
  ['that one, once its parent has gone', ['21 20 21 ?? 0 chrome'], [21]],
  ['a job that a script has started with &', ['21 1 10 ttys001 6 sh job', '22 21 10 ttys001 6 sleep'], [21, 22]],
  ['a script that ignores SIGINT', ['21 1 10 ttys001 2 sh publish', '22 21 10 ttys001 6 upload'], []],
  ['a command that ignores SIGINT and SIGQUIT', ['20 10 10 ttys001 6 sh publish'], []],
])('after Ctrl-C, for %s', (_name, lines, pids) => {
  expect(asked('SIGINT', ...lines)).toEqual(pids);
});

test('after SIGTERM to the group, only a process outside it is asked', () => {
  expect(asked('SIGTERM', '21 1 10 ttys001 6 node', '22 1 22 ttys001 0 worker')).toEqual([22]);
});
