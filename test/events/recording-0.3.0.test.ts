import { createReadStream, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { UpdatableLogger } from '../../src';
import { onPipe } from '../support/loggers';
import { piped } from '../support/process';
import { Screen } from '../support/screen';

const RECORDING = 'test/fixtures/events-0.3.0.jsonl';

test('a recording made with release 0.3.0 opens whole', async () => {
  const screen = new Screen(120, 30);
  const log = new UpdatableLogger({ stream: screen, color: false, specialBullets: true });
  await log.attach(createReadStream(RECORDING));
  expect(screen.all).toEqual([
    '• preparing',
    '  • logged in (token=***, scopes=["read","write"], limits={"left":9,"reset":null})',
    '    notes=',
    '    │ one',
    '    │ two',
    '  ⚠ no changelog 日本',
    '✓ completed',
    '',
    '- checking',
    '✔ checked',
    '→ mirror [==========] 100%',
    '⚠ waited too long',
    '✗ download broke 75% 3.0/4.0 kB',
    '⚠ [quiet] disk is nearly full',
    '✓ tidying',
    '✓ fetching (attempt=2, lastError=reset)',
    '✓ packing',
    '  │ wrote a.tgz',
    '○ docs (skipped: unchanged)',
    '✓ lint',
    '  │ no problems',
    '✓ build',
    '  ✓ bundling',
    '    • 3 chunks (size=1200)',
    '✗ test',
    '  ⚠ e2e (cancelled)',
    '  ✗ unit (error=sh exited with code 3)',
    '    │ 1 test failed',
    '  ✓ rolling back',
    '    • restored the version',
    '○ publish (not run)',
    '✗ release failed after 1.1s (9 done, 2 failed, 1 cancelled, 1 skipped, 1 not run, 3 warnings)',
    '  ✗ download broke',
    '  ✗ test › unit (error=sh exited with code 3)',
    '  preparing       ━                                          13ms',
    '  download broke            ━━━━━━━━                        244ms',
    '  quiet                             ━                         4ms',
    '  tidying                            ━                        1ms',
    '  fetching                           ━                        7ms',
    '  packing                            ━                        5ms',
    '  lint                               ━━━━━━━━━              236ms',
    '  build                                       ━━━━━━━━━━    278ms',
    '  test                                                  ━━   52ms',
  ]);
  expect(log.summary()).toMatchObject({
    outcome: 'failed',
    done: 8,
    failed: 2,
    cancelled: 1,
    unfinished: 0,
    skipped: 1,
    notRun: 1,
    warnings: 3,
    failures: [{ path: ['download broke'] }, { path: ['test', 'unit'], error: 'sh exited with code 3' }],
  });
});

test('each of its keys is passed on to a new stream of events', async () => {
  const keysOf = (text) =>
    text
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line))
      .flatMap((event) => Object.keys(event));
  const { log, pipe } = onPipe({ renderer: 'json' });
  await log.attach(createReadStream(RECORDING));
  const passedOn = new Set(keysOf(pipe.text));
  expect([...new Set(keysOf(readFileSync(RECORDING, 'utf8')))].filter((key) => !passedOn.has(key))).toEqual([]);
});

test('replay adds no summary to it, because it ends with one', async () => {
  const { stdout } = await piped(process.execPath, ['dist/cli.js', 'replay', RECORDING]);
  expect(stdout.match(/\w+ failed after/g)).toEqual(['release failed after']);
});
