import { describe, expect, test } from 'vitest';
import { Logger } from '../../src';
import { dashboard } from '../../src/dashboard';
import { recordLog } from '../../src/testing';
import { onPipe, onScreen, pass, sleep, times } from '../support/loggers';
import { runPiped } from '../support/process';
import { raise, settled } from '../support/tasks';

const TOKEN = 'tok-12345';

/** Each uses the token, then calls `learn`, and then does what prints the token's row. */
const STORIES = {
  'a handle': (log, learn) => {
    const handle = log.infoHandle('login', { token: TOKEN });
    learn();
    handle.success();
  },
  'a handle whose update waits': async (log, learn) => {
    const handle = log.infoHandle('login');
    for (const n of times(20, (n) => n)) handle.updateMessage(`${TOKEN} ${n}`);
    learn();
    await sleep(6000);
  },
  "a retried task's lastError": (log, learn) =>
    log.task('login', (task) => (task.attempt === 1 ? raise(`bad ${TOKEN}`) : learn()), {
      retries: 1,
      retryDelay: 1,
    }),
  "a retried task's own fields": (log, learn) =>
    log
      .withField('token', TOKEN)
      .task('login', (task) => task.attempt > 1 || [learn(), raise('no')], { retries: 1, retryDelay: 1 }),
  'a task that fails after its success': (log, learn) =>
    log.task(TOKEN, (task) => [task.success(), learn(), raise('no')]),
  "a group's finished rows": (log, learn) => log.task('group', () => [log.warn(TOKEN), learn()], { grouped: true }),
  'a line that moves down the screen': (log, learn) =>
    log.task('task', async () => {
      const spinner = log.spinner('above');
      log.info(`using ${TOKEN}`);
      learn();
      spinner.stop();
      await sleep(200);
    }),
};

describe.each([
  ['a terminal', () => ({})],
  ['a pipe', () => ({ renderer: 'plain' })],
  ['JSON', () => ({ renderer: 'json' })],
  ['the dashboard', () => ({ renderer: dashboard() })],
])('on %s, nothing written after redact() shows the secret', (_display, options) => {
  test.each(Object.keys(STORIES))('in %s', async (name) => {
    const { log, screen } = onScreen(options());
    const learn = () => {
      screen.writes.length = 0;
      log.redact(TOKEN);
    };
    await settled((async () => STORIES[name](log, learn))(), 7000);
    await pass(200);
    log.info('end');
    expect(screen.writes.join('')).toContain('end');
    expect(screen.writes.join('')).not.toContain(TOKEN);
  });
});

test('loggers on stdout and stderr share their secrets in a pipe, whatever the renderer', async () => {
  const { stdout, stderr } = await runPiped(`
    log.redact('first');
    new Logger({ renderer: 'silent' }).redact('second');
    new Logger(process.stdout).info('first second');
    new Logger({ renderer: 'json' }).info('first second');`);
  expect([stdout, JSON.parse(stderr).message]).toEqual(['• *** ***\n', '*** ***']);
});

test('a logger on another stream, and recordLog, keep their own', () => {
  const [first, other, recording] = [onPipe({ redact: TOKEN }), onPipe(), recordLog()];
  const events = [];
  const same = new Logger({ stream: first.pipe, renderer: { render: ({ message }) => events.push(message) } });
  for (const log of [same, other.log, recording.log]) log.info(TOKEN);
  expect([events, other.pipe.lines, recording.lines]).toEqual([['***'], [`• ${TOKEN}`], [`• ${TOKEN}`]]);
});

test('an asterisk as a secret does not make a handle grow', () => {
  const { log, screen } = onScreen({ redact: ['*', TOKEN] });
  log.infoHandle(TOKEN).withField('a', 1).withField('a', 2).success();
  expect(screen.all).toEqual(['• *** (a=2)']);
});

test('a failed step that the level had hidden does not show a secret that was learned inside it', () => {
  const { log, pipe } = onPipe({ level: 'error' });
  const done = log.step('logging in with hunter22');
  log.redact('hunter22');
  done.fail();
  expect(pipe.lines).toEqual([expect.stringContaining('logging in with *** failed')]);
});
