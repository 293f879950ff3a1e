import { createReadStream, readFileSync } from 'node:fs';
import { PassThrough, Readable } from 'node:stream';
import { MessageChannel } from 'node:worker_threads';
import { describe, expect, test } from 'vitest';
import { Logger, toPort, UpdatableLogger } from '../../src';
import { onPipe, times } from '../support/loggers';
import { program, until } from '../support/process';
import { playScene, SCENE } from '../support/scene';
import { Screen } from '../support/screen';

// The recordings in test/fixtures were made by earlier releases, this one by 0.1.0. Never record them again:
// they prove that files which users have stored still open.
const RECORDING = 'test/fixtures/events-v1.jsonl';

function live(options) {
  const screen = new Screen(120, 30);
  return { screen, log: new UpdatableLogger({ stream: screen, color: false, ...options }) };
}

const line = (event) => `${JSON.stringify({ v: 1, type: 'log', level: 'info', ...event })}\n`;

async function shown(...chunks) {
  const { log, screen } = live();
  await log.attach(Readable.from(chunks));
  expect([log.snapshot(), screen.fitToDieIn]).toEqual([[], true]);
  return screen.lines;
}

describe('a recording', () => {
  test('gives the same final screen as the original run, colours included', async () => {
    const [direct, replayed, recorder] = [
      live({ color: true }),
      live({ color: true }),
      onPipe({ renderer: 'json' }),
    ];
    await playScene(direct.log);
    await playScene(recorder.log);
    await replayed.log.attach(Readable.from([recorder.pipe.text]));
    const styled = ({ screen }) => screen.all.map((_, y) => screen.styled(y));
    expect(styled(replayed)).toEqual(styled(direct));
  });

  test('made with release 0.1.0 opens whole', async () => {
    const { log, screen } = live();
    await log.attach(createReadStream(RECORDING));
    expect(screen.all).toEqual(SCENE);
  });

  test('made with release 0.2.0 opens whole', async () => {
    const { log, screen } = live({ specialBullets: true });
    await log.attach(createReadStream('test/fixtures/events-0.2.0.jsonl'));
    expect(screen.all).toEqual([
      '• preparing',
      '  • logged in (token=***)',
      '✓ completed',
      '- checking',
      '✔ checked',
      '○ docs (skipped: unchanged)',
      '✓ lint',
      '  ✓ echo "no problems"',
      '    │ no problems',
      '✓ build',
      '  ✓ node child.mjs',
      '    ✓ bundling',
      '      • 3 chunks',
      '✓ fetching (attempt=2, lastError=reset)',
      '✓ copying',
      '✗ test',
      '  ⚠ e2e (cancelled)',
      '  ✗ unit (error=sh exited with code 3)',
      '    │ 1 test failed',
      '○ publish (not run)',
      '✗ release failed after 609ms (7 done, 1 failed, 1 cancelled, 1 skipped, 1 not run)',
      '  • test › unit (error=sh exited with code 3)',
      '  preparing  ━                                          14ms',
      '  lint          ━━━━━━━━━                              142ms',
      '  build         ━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━         458ms',
      '  fetching                                    ━━━━━     65ms',
      '  test                                              ━    8ms',
    ]);
    expect(log.summary()).toMatchObject({
      outcome: 'failed',
      done: 7,
      failed: 1,
      cancelled: 1,
      skipped: 1,
      notRun: 1,
      failures: [{ path: ['test', 'unit'], error: 'sh exited with code 3' }],
    });
  });

  test.each([
    ['CRLF', (text) => Buffer.from(text.replaceAll('\n', '\r\n'))],
    ['CR alone', (text) => Buffer.from(text.replaceAll('\n', '\r'))],
    ['a BOM', (text) => Buffer.from(`\ufeff${text}`)],
    ["PowerShell's UTF-16", (text) => Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`, 'utf16le')],
    ['blank lines and spaces', (text) => Buffer.from(`\n${text.replaceAll('\n', ' \n\n  ')}`)],
    ['no last newline', (text) => Buffer.from(text.trimEnd())],
  ])('opens with %s, in chunks of any size', async (_name, save) => {
    const bytes = save(readFileSync(RECORDING, 'utf8'));
    expect(await shown(...times(Math.ceil(bytes.length / 7), (n) => bytes.subarray(7 * n - 7, 7 * n)))).toEqual(
      SCENE,
    );
  });
});

describe('unusual content in a stream', () => {
  test('ordinary text, other JSON and a truncated last line are shown as output', async () => {
    const text = `npm warn old\n{"level":30,"v":1}\nunended${line({ message: 'event' })}{"v":1,"type":"lo`;
    expect(await shown(text)).toEqual([
      '│ npm warn old',
      '│ {"level":30,"v":1}',
      '│ unended',
      '• event',
      '│ {"v":1,"type":"lo',
    ]);
  });

  test.each([
    '{"name":"api","v":0,"type":"http","msg":"refused"}',
    '{"name":"api","v":0,"type":"log","message":"refused"}',
    '{"level":50,"v":1,"type":"Error","message":"refused"}',
    '{"level":30,"v":1,"type":"start","id":7,"msg":"job"}',
    '{"v":1,"type":"log","text":"refused"}',
  ])("another logger's line %s is shown as output", async (text) => {
    expect(await shown(`${text}\n`)).toEqual([`│ ${text}`]);
  });

  test('events of an unknown version give one warning', async () => {
    expect(await shown(line({ v: 2 }), line({ v: 2 }), line({ message: 'known' }))).toEqual([
      '⚠ attached events of version 2 are skipped: this release reads version 1',
      '• known',
    ]);
  });

  test('lines over the length limit give one warning', async () => {
    const long = [...times(33, () => 'x'.repeat(2 ** 20)), '\n'];
    expect(await shown(...long, ...long, line({ message: 'after' }))).toEqual([
      '⚠ attached lines that are too long are skipped: the limit is 33554432 characters',
      '• after',
    ]);
  });

  test.each([
    ['depth', 100, (n) => ({ parent: n - 1 }), /limit is a depth of 64/],
    ['number of rows', 10_010, () => ({}), /limit is 10000/],
  ])('a %s over the limit gives one warning, and no result is lost', async (_name, count, place, message) => {
    const { log, pipe } = onPipe();
    const events = (type) => times(count, (n) => line({ type, id: n, message: `row ${n}`, ...place(n) }));
    await log.attach(Readable.from([...events('start'), ...events('end').reverse()]));
    expect(pipe.lines.filter((text) => text.includes('⚠'))).toEqual([expect.stringMatching(message)]);
    expect(pipe.lines.filter((text) => /row \d+$/.test(text))).toHaveLength(count);
  });

  test('cursor codes are stripped from every key, and invalid values are ignored', async () => {
    const bad = 'a\x1b[2J\x1b[9A';
    const everywhere = {
      message: bad,
      fields: { [bad]: bad },
      bullet: bad,
      within: bad,
      reason: bad,
      detail: [bad],
      output: [bad],
    };
    const nonsense = {
      level: 'x',
      kind: 7,
      depth: -1,
      color: 'reset',
      time: 1e99,
      outcome: {},
      fields: null,
      progress: { total: 'x', width: 1e9 },
    };
    expect(
      await shown(
        line({ message: 'before' }),
        line({
          type: 'start',
          id: 1,
          ...everywhere,
          template: `${bad}{msg}`,
          animation: { frames: [bad] },
          progress: { unit: bad },
        }),
        line({ type: 'end', id: 1, ...everywhere, outcome: 'cancelled', level: 'warn' }),
        line({
          type: 'start',
          id: {},
          parent: {},
          message: { a: 1 },
          animation: { frames: [] },
          template: '{x}',
          ...nonsense,
        }),
      ),
    ).toEqual(['• before', '⚠ [a] a (cancelled: a, a=a)', '  │ a', '  │ a', '✗ {"a":1} (error=its source ended)']);
  });

  test('a fatal line does not end this process, and redact applies', async () => {
    const { log, pipe } = onPipe({ redact: ['s3cret'] });
    await log.attach(Readable.from([line({ level: 'fatal', message: 'bad s3cret' }), 's3', 'cret\n']));
    expect(pipe.lines).toEqual(['✗ bad ***', '│ ***']);
  });
});

describe('sources', () => {
  test('two sources with the same ids show their rows under their own tasks', async () => {
    const { log, screen } = live();
    const sources = [new PassThrough(), new PassThrough()];
    const done = sources.map((source, index) => log.task(`task ${index}`, () => log.attach(source)));
    for (const source of sources) source.write(line({ type: 'start', id: 1, message: 'row' }));
    sources[1].write(line({ type: 'start', id: 1, source: 'another writer', message: 'same stream' }));
    await until(() => screen.all.length === 5);
    sources[1].end(line({ type: 'end', id: 1, message: 'second' }));
    sources[0].destroy(new Error('pipe broke'));
    await Promise.all(done);
    expect(screen.all).toEqual([
      '• task 0',
      '  ✗ row (error=its source ended)',
      '  ✗ attached source failed: pipe broke',
      '• task 1',
      '  • second',
      '  ✗ same stream (error=its source ended)',
    ]);
  });

  test("a MessagePort's events are shown, and its other messages are ignored", async () => {
    const { log, screen } = live();
    const { port1, port2 } = new MessageChannel();
    const done = log.attach(port1);
    port2.postMessage({ result: 1 });
    await playScene(new UpdatableLogger({ renderer: toPort(port2) }));
    port2.close();
    await done;
    expect(screen.all).toEqual(SCENE);
    expect(() => new Logger({ renderer: toPort(null) })).toThrow('parentPort');
  });

  test("a nested child's events become rows, and its other output is returned", async () => {
    const { log, screen } = live({ level: 'debug' });
    const child = program(`
      await log.task('inner', async () => log.debug((await log.exec('sh', ['-c', 'printf "[$BULLETS_RENDERER]"'], { message: 'sh', output: 'tail' })).stdout));
      console.log('result'); console.error('remark');`);
    const result = await log.exec(process.execPath, [child], { message: 'child', nested: true, output: 'tail' });
    expect(result).toEqual({ stdout: 'result\n', stderr: 'remark\n', exitCode: 0 });
    expect(screen.all).toEqual(['• child', '  • inner', '    • sh', '    • []']);
  });

  test("a nested child's unfinished line is shown at once, and an event after it is still read", async () => {
    const { log, screen } = live();
    const input = new PassThrough();
    const result = log.exec('cat', [], { nested: true, input });
    for (const percent of ['10%', '20%']) {
      input.write(`\r${percent}`);
      await until(() => log.snapshot()[0].detail?.[0] === percent);
    }
    input.end(`${line({ type: 'log', message: 'event' })}next\n`);
    expect([(await result).stdout, screen.all]).toEqual(['\r10%\r20%\nnext\n', ['• cat', '  • event']]);
  });

  test('a nested child that prints an endless line fails at maxBuffer', async () => {
    await expect(live().log.exec('cat', ['/dev/zero'], { nested: true })).rejects.toMatchObject({
      reason: 'maxBuffer',
    });
  });

  test('the running rows of a nested child that is killed are marked as failed', async () => {
    const { log, screen } = live();
    const child = program(`log.spinner('inner'); process.kill(process.pid, 'SIGKILL');`);
    await expect(log.exec(process.execPath, [child], { message: 'child', nested: true })).rejects.toThrow(
      'SIGKILL',
    );
    expect(screen.all[1]).toBe('  ✗ inner (error=its source ended)');
  });
});
