import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { inPty, piped, program, runInPty, runPiped, scratch, until } from '../support/process';
import { isAlive } from '../support/tasks';

const CLI = resolve('dist/cli.js');
const MACOS = `Object.defineProperty(process, 'platform', { value: 'darwin' });`;

/** A folder with a server that notes each signal in a journal, and needs a second to close unless it is `stubborn`. */
function project() {
  const cwd = scratch();
  const read = (name) => (existsSync(join(cwd, name)) ? readFileSync(join(cwd, name), 'utf8').trim() : '');
  writeFileSync(
    join(cwd, 'server.js'),
    `const fs = require('node:fs');
    const note = (word) => fs.appendFileSync('journal', word + ' ');
    const close = () => process.argv[2] === 'stubborn' || process.exit(note('closed'));
    for (const name of ['SIGINT', 'SIGTERM']) process.on(name, () => setTimeout(close, 1000, note(name)));
    setInterval(() => {}, 1000);
    fs.writeFileSync('pid', String(process.pid));`,
  );
  return { cwd, read };
}

describe('SIGTERM to the whole process group', () => {
  async function release(line, prelude = '') {
    const { cwd, read } = project();
    const file = program(`${prelude}
      const rollback = () => require('node:fs').appendFileSync('journal', 'undone');
      const killDelay = ${line.includes('stubborn') ? 300 : 60_000};
      await log.exec('${line}', [], { shell: true, rollback, killDelay, signal: bullets.interruptSignal() }).catch(() => {});`);
    const child = spawn(process.execPath, [file], { cwd, detached: true, stdio: 'ignore' });
    await until(() => read('pid'));
    const server = Number(read('pid'));
    onTestFinished(() => isAlive(server) && process.kill(server, 'SIGKILL'));
    process.kill(-child.pid, 'SIGTERM');
    await once(child, 'exit');
    return [read('journal'), isAlive(server)];
  }

  test.each([
    ['here', ''],
    ['on a simulated macOS', MACOS],
  ])(
    "%s, is the only signal that a dead shell's server gets, and the rollback waits for it",
    async (_name, prelude) => {
      expect((await release('node server.js; true', prelude))[0]).toBe('SIGTERM closed undone');
    },
  );

  test.runIf(process.platform === 'linux')('is followed by SIGKILL for a server that goes on', async () => {
    expect(await release('node server.js stubborn; true')).toEqual(['SIGTERM undone', false]);
  });
});

describe('a server that outlives the signal gets only one', () => {
  test.each([
    ['SIGTERM', 'group', 'exec node server.js', 'SIGTERM'],
    ['SIGINT', 'group', 'exec node server.js', 'SIGINT'],
    ['SIGINT', 'group', 'bash -c "node server.js; true"', 'SIGINT'],
    ['SIGTERM', 'process', 'exec node server.js', 'SIGTERM'],
    ['SIGINT', 'process', 'exec node server.js', 'SIGTERM'],
    ['SIGTERM', 'group', `node ${CLI} run 'exec node server.js'`, 'SIGTERM'],
    ['SIGTERM', 'process', `node ${CLI} run 'exec node server.js'`, 'SIGTERM'],
  ])('after %s to the %s of run "%s"', async (signal, target, line, received) => {
    const { cwd, read } = project();
    const child = spawn(process.execPath, [CLI, 'run', line], { cwd, detached: true, stdio: 'ignore' });
    await until(() => read('pid'));
    process.kill(target === 'group' ? -child.pid : child.pid, signal);
    const [, diedOf] = await once(child, 'exit');
    expect([read('journal'), diedOf]).toEqual([`${received} closed`, signal]);
  });
});

test('a command that dies of a signal just before it reaches us is cancelled, and the next does not start', async () => {
  const line = '(while kill -0 $$; do :; done; kill -TERM $PPID) >/dev/null 2>&1 & kill -TERM $$';
  const { stdout } = await piped(process.execPath, [CLI, 'run', '-k', '-n', 'first,next', line, 'true']);
  expect(stdout).toContain('(1 cancelled, 1 not run)');
});

test('a process that starts while we wait to see whether the group has had SIGTERM is ended too', async () => {
  const { cwd, read } = project();
  const line = `cd ${cwd}; kill -TERM $PPID; sleep 0.03; sleep 60 & echo $! > pid; wait`;
  await piped(process.execPath, [CLI, 'run', line]);
  // On a busy machine the script may be ended before it gets that far.
  expect(read('pid') !== '' && isAlive(Number(read('pid')))).toBe(false);
});

test('a watcher that outlives its child is ended too when this process exits', async () => {
  const { cwd, read } = project();
  writeFileSync(
    join(cwd, 'nodemon.js'),
    `require('node:child_process').fork('server.js'); setInterval(() => {}, 1000); fs = require('node:fs');
    fs.writeFileSync('watcher', String(process.pid));`,
  );
  await runPiped(`
    process.chdir('${cwd}');
    log.exec('node', ['nodemon.js']);
    while (!['pid', 'watcher'].every(require('node:fs').existsSync)) await sleep(10);
    process.exit();`);
  await until(() => read('journal').includes('closed'));
  const watcher = Number(read('watcher'));
  onTestFinished(() => isAlive(watcher) && process.kill(watcher, 'SIGKILL'));
  await expect.poll(() => isAlive(watcher), { timeout: 10_000 }).toBe(false);
});

test.each(['exec node server.js', 'node server.js; true'])(
  'under --race, a server that npm starts with "%s" gets SIGTERM once',
  async (server) => {
    const { cwd, read } = project();
    writeFileSync(join(cwd, 'package.json'), JSON.stringify({ scripts: { server } }));
    const script = `cd ${cwd}; node ${CLI} run --race npm:server 'until [ -s pid ]; do sleep 0.05; done'`;
    const { code } = await piped('sh', ['-c', script], {
      npm_config_user_agent: '',
      npm_config_update_notifier: 'false',
    });
    expect([code, read('journal')]).toEqual([0, 'SIGTERM closed']);
  },
);

// Two signals that come at the same moment can arrive as one, so this manager takes its time.
test('a package manager that would repeat SIGTERM to its script gets none while that runs', async () => {
  const { cwd, read } = project();
  writeFileSync(
    join(cwd, 'pnpm.cjs'),
    `const child = require('node:child_process').fork('server.js');
    process.on('SIGTERM', () => setTimeout(() => child.kill(), 200));`,
  );
  const script = `cd ${cwd}; node ${CLI} run --race 'node pnpm.cjs' 'until [ -s pid ]; do sleep 0.05; done'`;
  await piped('sh', ['-c', script]);
  expect(read('journal')).toBe('SIGTERM closed');
});

describe('after Ctrl-C', () => {
  async function interrupted(line) {
    const { cwd, read } = project();
    const run = inPty(process.execPath, [CLI, 'run', `cd ${cwd}; ${line}`]);
    await until(() => read('pid'));
    run.type('\x03');
    await run.exit;
    return read('journal');
  }

  test.runIf(process.platform === 'linux')(
    'a command behind timeout, which Ctrl-C misses, gets SIGTERM once',
    async () => {
      expect(await interrupted('timeout 600 node server.js; true')).toBe('SIGTERM closed');
    },
  );

  test('a command that ignores SIGINT gets no SIGTERM, and finishes', async () => {
    expect(await interrupted(`trap '' INT; echo $$ > pid; sleep 2 && echo published > journal`)).toBe('published');
  });
});

describe('on a simulated macOS', () => {
  test("one ps serves all commands, and npm's repeated SIGINT counts once however long that takes", async () => {
    const folder = scratch();
    // It stands for npm too: it repeats the signal while the program is waiting for its answer.
    const script = `#!/bin/sh\ncase $1 in -A*) echo ps >> "$0.calls"; kill -INT $PPID; sleep 0.3;; esac\nexec /bin/ps "$@"`;
    writeFileSync(join(folder, 'ps'), script, { mode: 0o755 });
    const run = runInPty(
      `${MACOS} const item = { command: 'sh', args: ['-c', 'echo $((6 * 7)); exec sleep 600'], title: 'serve' };
      await log.tasks([item, item, item], { concurrency: 3, signal: bullets.interruptSignal() }).catch(() => {});
      await sleep(200);
      log.info('ended in order');`,
      { env: { PATH: `${folder}:${process.env.PATH}` } },
    );
    await run.sees(/42.*42.*42/s);
    run.type('\x03');
    await run.exit;
    expect([run.screen.all.at(-1), readFileSync(join(folder, 'ps.calls'), 'utf8')]).toEqual([
      '• ended in order',
      'ps\n',
    ]);
  });

  test('a command is ended with a warning where ps cannot be run', async () => {
    const { stderr } = await runPiped(
      `${MACOS} await log.exec('/bin/sleep', ['600'], { timeout: 300 }).catch(() => {});`,
      {
        env: { PATH: scratch() },
      },
    );
    expect(stderr).toMatch(/⚠ ps cannot be run, so .* may outlive it\n.*timed out/);
  });
});
