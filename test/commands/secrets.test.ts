import { PassThrough } from 'node:stream';
import { inspect } from 'node:util';
import { expect, test } from 'vitest';
import { Logger, trailOf } from '../../src';
import { onPipe } from '../support/loggers';
import { program, runPiped, until } from '../support/process';
import { failure, sh } from '../support/tasks';

const SECRET = 's3"cr.t\\$1';

test.each(['plain', 'live', 'json'])(
  'secrets are hidden in messages, fields, trails, commands and errors, with %s',
  async (renderer) => {
    const { log, pipe } = onPipe({ renderer, level: 'debug', redact: [SECRET, '987654321'] });
    log.info(SECRET, {
      [SECRET]: { deep: [SECRET] },
      pin: 987654321,
      cut: `${'x'.repeat(65_532)}${SECRET}${'y'.repeat(99)}`,
    });
    log.infof('%j', { SECRET });
    log.infoHandle('h').updateBullet(SECRET).error(new Error(SECRET));
    const work = (task) =>
      [task.note(SECRET, { SECRET }), log.exec('sh', ['-c', 'printf %s "$0"; exit 1', SECRET])][1];
    const errors = [await failure(log.task(SECRET, work)), await failure(log.exec(SECRET, [SECRET]))];
    expect(errors[0].stdout).toBe(SECRET);
    expect(errors[1].message).toBe('*** could not be started: program not found (ENOENT)');
    expect(pipe.text).toContain('***');
    expect(pipe.text + inspect(errors) + JSON.stringify(errors.map(trailOf))).not.toMatch(/s3\\*"|cr\.t|987654321/);
  },
);

test('the error for args that are a string does not quote them', () => {
  expect(() => onPipe().log.exec('npm', 'publish --otp hunter2')).toThrow(
    new TypeError('Invalid args of type string: expected an array of strings'),
  );
});

test('secrets can be added at any time, on the ready-made logger, and hold for every logger on the output', async () => {
  const { stderr } = await runPiped(`
    const other = new Logger({ redact: 'from-option' });
    log.redact(undefined, 'learned');
    other.info('learned');
    log.withField('a', 'from-option').info('line');`);
  expect(stderr).toBe('• ***\n• line (a=***)\n');
});

test('secrets that are learned while a row runs are hidden in what it prints later', async () => {
  const { log, pipe } = onPipe({ level: 'warn' });
  const work = async (task) => {
    task.note('got', { token: 'late-token' });
    const command = sh(log, 'echo late-token; exit 1');
    log.spinner('left late-token').withField('n', [{ key: 'late-token' }]);
    log.redact('late-token');
    await command;
  };
  await failure(log.withField('own', 'late-token').task('use late-token', work));
  expect(pipe.text).not.toContain('late');
  expect(pipe.text).toContain('✗ use *** (own=***)\n  │ got (token=***)');
});

const PASSWORD = "p@ss/w0rd it's\t\x1f?";
const withPassword = Object.assign(new URL('https://me@host/'), { password: PASSWORD });
const base64 = (text, encoding = 'base64') => Buffer.from(text).toString(encoding);

test.each([
  ['a URL', withPassword.href, /^https:\/\/me:\*\*\*@host\/$/],
  ['encodeURIComponent', encodeURIComponent(PASSWORD), /^\*\*\*$/],
  ['lower-case escapes', encodeURIComponent(PASSWORD).toLowerCase(), /^\*\*\*$/],
  ['a form', `${new URLSearchParams({ key: PASSWORD })}`, /^key=\*\*\*$/],
  ['JSON', JSON.stringify(PASSWORD), /^"\*\*\*"$/],
  ['inspect', inspect(PASSWORD), /^"\*\*\*"$/],
  ['inspect among quotes', inspect(`"\`${PASSWORD}`), /^'"`\*\*\*'$/],
  ['inspect, cut', inspect(PASSWORD, { maxStringLength: 9 }), /^'\*\*\*'\.\.\. \d+ more/],
  ['Base64', base64(PASSWORD), /^\*\*\*$/],
  ...['', 'a', 'me', 'me:'].map((before) => [
    `Base64 after "${before}"`,
    base64(`${before}${PASSWORD}!`),
    /^\w{0,4}\*\*\*[\w=]{0,5}$/,
  ]),
  ['Base64 for URLs', base64(`a${PASSWORD}`, 'base64url'), /^\w{0,2}\*\*\*\w?$/],
])('secrets are hidden as spelled by %s', (_name, text, shown) => {
  const { log, pipe } = onPipe({ redact: PASSWORD });
  log.info(text);
  expect(pipe.lines[0].slice(2)).toMatch(shown);
});

test('text that merely starts like a secret is not hidden', () => {
  const { log, pipe } = onPipe({ redact: 'token-1234' });
  log.info('token-12 to… tok... done');
  expect(pipe.lines).toEqual(['• token-12 to… tok... done']);
});

test('secrets are hidden where a nested child, which does not know them, has cut a name or a note short', async () => {
  const token = `ghp_${'Zx9'.repeat(12)}`;
  const child = program(`
    const work = (task) => [task.note('x'.repeat(180) + '${token}'), sleep(500)][1];
    await log.task('publishing as ${token}', work, { timeout: 20 }).catch(() => {});`);
  const { log, pipe } = onPipe({ redact: token });
  await log.exec(process.execPath, [child], { nested: true });
  expect(pipe.text).toContain('"publishing as ***…" timed out');
  expect(pipe.text).not.toContain('ghp_');
});

test('the start of a secret is held back from the last lines of a running command, local or attached', async () => {
  const { log } = onPipe({ redact: 'token-1234' });
  const tails = [];
  log.subscribe(({ detail }) => tails.push(...(detail ?? [])));
  const input = new PassThrough();
  const command = sh(log, 'cat', { input });
  input.write('a token-12');
  await until(() => tails.length > 0);
  input.end('34\n');
  await command;
  await log.attach(ReadableStream.from([JSON.stringify({ v: 1, type: 'start', detail: ['b token-12'] })]));
  expect([...new Set(tails)].filter((line) => line !== 'a ***')).toEqual(['a ', 'b ']);
});

test('a secret must be a string, and the error does not print it', () => {
  expect(() => new Logger({ renderer: 'silent' }).redact(1234)).toThrow(/^Invalid redact: expected strings$/);
});

test.each([encodeURIComponent, encodeURI])('secrets are hidden as %o spells them', (encode) => {
  const secret = "a b$c(d)'e&f|g";
  const { log, pipe } = onPipe({ redact: secret });
  log.info(encode(secret));
  expect(pipe.lines).toEqual(['• ***']);
});

test("secrets are hidden in an ExecError's message", async () => {
  const { log } = onPipe({ redact: 'hunter2' });
  const error = await failure(log.exec('deploy-hunter2', [], { cwd: '/no/hunter2' }));
  expect(error.message).toBe('deploy-*** could not be started: the folder /no/*** does not exist (ENOENT)');
});

test('secrets are hidden before a long shell command is cut for its error', async () => {
  const { log } = onPipe({ redact: 'ZZZZZZZZ' });
  const error = await failure(log.exec(`${'exit 1 #'.padEnd(197, '-')}ZZZZZZZZ and more`, [], { shell: true }));
  expect(error.message).toMatch(/-\*+… exited with code 1$/);
});
