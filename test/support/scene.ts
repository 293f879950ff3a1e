import { sleep } from './loggers';

/** A run with every kind of row and outcome in it. */
export async function playScene(log) {
  log.info('releasing\nv1', { files: 3, nested: { ok: true }, notes: 'a\nb' });
  log.ln();
  const handle = log.infoHandle('waiting').updateBullet('→');
  const bar = log.infoHandle('half').progress(1, 4);
  log.step('step')();
  log.spinner('gone').stop();
  await log.task('build', () =>
    Promise.all([
      log.task('compile', async () => [await sleep(5), log.warn('slow 日本'), log.writer().write('output\n')]),
      log.task('lint', (task) => task.skip('cached')),
      log.task('tidy', () => log.info('hidden'), { collapse: true }),
    ]),
  );
  const upload = (task) => {
    task.setTotal(2000).advance(500).note('connected', { port: 443 });
    throw new Error('reset');
  };
  await log.task('upload', upload, { unit: 'bytes' }).catch(() => {});
  await log.task('notify', () => {}, { signal: AbortSignal.abort('no time') }).catch(() => {});
  bar.progress(4, 4);
  handle.success('ready');
}

/** The screen after `playScene`. */
export const SCENE = [
  '• releasing',
  '  v1 (files=3, nested={"ok":true})',
  '  notes=',
  '  │ a',
  '  │ b',
  '',
  '• ready',
  '• half [====================] 100%',
  '• step',
  '• completed',
  '• build',
  '  • compile',
  '    ⚠ slow 日本',
  '    │ output',
  '  • lint (skipped: cached)',
  '  • tidy',
  '✗ upload 25% 0.5/2.0 kB (error=reset)',
  '  │ connected (port=443)',
  '⚠ notify (cancelled: no time)',
];
