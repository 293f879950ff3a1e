// Checks `exec` and the plain log on Windows. Run it with Node on Windows, or on Linux through `npm run check:wine`.
import assert from 'node:assert/strict';
import { mkdtempSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Logger } from '../dist/index.js';

assert.equal(process.platform, 'win32');
const log = new Logger({ renderer: 'silent' });
const folder = mkdtempSync(join(tmpdir(), 'bullets-'));
const node = (code, options) => log.exec(process.execPath, ['-e', code], options);
const failure = (promise) => promise.then(assert.fail, (error) => error);
writeFileSync(join(folder, 'args.js'), 'console.log(JSON.stringify(process.argv.slice(2)))');
writeFileSync(join(folder, 'tool.cmd'), `@"${process.execPath}" "%~dp0args.js" %*\r\n`);
const env = { PATH: `${folder};${process.env.PATH}` };

const CHECKS = {
  async 'output comes back as UTF-8, with the exit code'() {
    assert.equal((await node("console.log('\\u65e5\\u672c')")).stdout, '日本\n');
    assert.equal((await failure(node('process.exit(3)'))).exitCode, 3);
  },
  async 'env: { PATH } wins over the inherited one, and a .cmd gets its arguments'() {
    const { stdout } = await log.exec('tool', ['a b', '--dry-run'], { env: { pAtH: env.PATH } });
    assert.deepEqual(JSON.parse(stdout), ['a b', '--dry-run']);
  },
  async 'a line break in an argument to a .cmd is refused'() {
    assert.match((await failure(log.exec('tool', ['a\nb', '--dry-run'], { env }))).message, /line break/);
  },
  async 'the shell does not interpret the arguments of a shell command'() {
    const args = ['a b', 'x&echo y', 'say "hi"', 'end\\', '(1)|2'];
    const { stdout } = await log.exec(`"${process.execPath}" args.js`, args, { cwd: folder, shell: true });
    assert.deepEqual(JSON.parse(stdout), args);
  },
  async 'a quote in an argument reaches a program through a .cmd in a shell'() {
    const args = ['say "hi there"', 'a"&echo b', 'a b'];
    assert.deepEqual(JSON.parse((await log.exec('tool', args, { env, shell: true })).stdout), args);
  },
  async 'the input option reaches stdin'() {
    assert.equal((await node('process.stdin.pipe(process.stdout)', { input: 'text' })).stdout, 'text');
  },
  async 'a missing program is reported as not found'() {
    assert.match((await failure(log.exec('no-such-program'))).message, /program not found/);
  },
  async 'merge keeps the order of both streams, with and without a shell'() {
    const code = 'for (const n of [1, 2, 3]) { fs.writeSync(2, `e`); fs.writeSync(1, `o`); }';
    const { stdout } = await log.exec(`echo a&& "${process.execPath}" -e`, [code], { merge: true, shell: true });
    assert.equal(stdout, 'a\r\neoeoeo');
    assert.equal((await node(code, { merge: true })).stdout, 'eoeoeo');
  },
  async 'a merged command can write far more than the pipe holds'() {
    const { stdout } = await node(`console.error('x'.repeat(2e6)); console.log('end')`, { merge: true });
    assert.ok(stdout === `${'x'.repeat(2e6)}\nend\n`);
  },
  async 'a timeout ends the program'() {
    const { reason, stdout } = await failure(
      node('console.log(process.pid); setInterval(() => {}, 1000)', { timeout: 5000 }),
    );
    assert.equal(reason, 'timeout');
    assert.throws(() => process.kill(Number(stdout), 0), { code: 'ESRCH' });
  },
  async 'run passes words on, to a program and through a .cmd, and a child of it writes plain lines'() {
    const cli = fileURLToPath(new URL('../dist/cli.js', import.meta.url));
    const words = ['say "hi there"', 'a b'];
    const commands = [`"${process.execPath}" args.js {@}`, 'tool {@}', `"${process.execPath}" "${cli}" info plain`];
    const { stdout } = await log.exec(process.execPath, [cli, 'run', '-v', ...commands, '--', ...words], {
      cwd: folder,
      env,
    });
    assert.equal(stdout.split(JSON.stringify(words)).length, 3, stdout);
    assert.match(stdout, /\| . plain$/m);
  },
  async 'the mode of a pipe says that it is one'() {
    assert.equal(Number((await node('console.log(fs.fstatSync(1).mode & 0o170000)')).stdout), 0o010000);
  },
  async 'the rows of a nested child arrive'() {
    const messages = [];
    const unsubscribe = log.subscribe(({ message }) => messages.push(message));
    await node(`import('${new URL('../dist/index.js', import.meta.url)}').then(({ log }) => log.info('nested'))`, {
      nested: true,
    });
    unsubscribe();
    assert.ok(messages.includes('nested'));
  },
};

const EXAMPLES = { basic: 'release succeeded', spinner: 'deployed to 3 regions', updatable: 'installed' };
for (const [name, ending] of Object.entries(EXAMPLES)) {
  CHECKS[`examples/${name} gives a clean log`] = async () => {
    const { stdout } = await log.exec(process.execPath, [`examples/${name}`], {
      cwd: new URL('..', import.meta.url),
    });
    assert.ok(stdout.trimEnd().endsWith(ending) && !stdout.includes('\x1b'), stdout);
  };
}

const report = new Logger({ stream: process.stdout, specialBullets: true });
for (const [name, check] of Object.entries(CHECKS)) {
  try {
    await check();
    report.success(name);
  } catch (error) {
    report.error(name, error);
    process.exitCode = 1;
  }
}
