import { expect, test } from 'vitest';
import { dashboard } from '../../src/dashboard';
import { onScreen, pass } from '../support/loggers';
import { raise, settled } from '../support/tasks';

test("the dashboard's header counts a failure once, and cancelled or skipped work not as done", async () => {
  const { log, screen } = onScreen({ renderer: dashboard() });
  const spinner = log.spinner('still running');
  await log.task('fine', () => {});
  await log.task('skipped', (task) => task.skip());
  log.infoHandle('file').progress(1, 2).progress(2, 2);
  const work = () => {
    log.spinner('cancelled');
    return log.task('inner', () => raise('no'));
  };
  await settled(log.task('outer', work));
  await pass(80);
  expect(screen.visible[0]).toBe('1 running, 2 done, 1 failed');
  spinner.stop();
  await pass(80);
});
