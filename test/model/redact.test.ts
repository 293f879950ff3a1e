import { expect, test } from 'vitest';
import ora from '../../src/ora';
import { onScreen, tick } from '../support/loggers';

const TOKEN = 'tok-12345';

test.each([
  ["ora's prefixText", (_log, stream) => ora({ stream, prefixText: TOKEN, text: 'login' }).start()],
  ['frames of your own', (log) => log.spinnerWithFrames('login', [`${TOKEN} a`, `${TOKEN} b`])],
  ["a bar's unit", (log) => log.progress('login', { total: 5, unit: TOKEN }).advance()],
  ["a handle's bullet", (log) => log.infoHandle('login').updateBullet(TOKEN).progress(1, 2).pulse(2000, 'wait')],
  ["a pulsing handle's own message", (log) => log.infoHandle(TOKEN).progress(1, 2).pulse(2000, 'wait')],
  ["a pulsing handle's other message", (log) => log.infoHandle('login').progress(1, 2).pulse(2000, TOKEN)],
])('a secret that becomes known while a row runs is hidden in %s', (_part, start) => {
  const { log, screen } = onScreen();
  const row = start(log, screen);
  screen.writes.length = 0;
  log.redact(TOKEN);
  tick(30);
  const written = screen.writes.join('');
  expect(written).toContain('***');
  expect(written).not.toContain(TOKEN);
  (row.stop ?? row.remove).call(row);
});
