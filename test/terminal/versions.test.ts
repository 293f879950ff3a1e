import { cpSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { anyFrame, onScreen, tick } from '../support/loggers';
import { runInPty, scratch } from '../support/process';

/** The URL of a copy of the built package that shares no state with it, as another release would not. */
function otherVersion() {
  const folder = scratch();
  cpSync('dist', folder, { recursive: true });
  writeFileSync(join(folder, 'package.json'), '{ "type": "module" }');
  for (const name of readdirSync(folder).filter((each) => each.endsWith('.js'))) {
    const file = join(folder, name);
    writeFileSync(file, readFileSync(file, 'utf8').replace(/bullets-log\.shared\.\d+/, 'bullets-log.shared.0'));
  }
  return pathToFileURL(join(folder, 'index.js')).href;
}

/** Taps a stream as 0.1.0 and 0.2.0 do while they have rows on it. They never give way to another version. */
function tapLikeOldVersion(stream) {
  const state = { original: stream.write, active: true };
  stream.write = Object.assign((...args) => state.original.apply(stream, args), { [Symbol('wraps')]: state });
  return () => {
    state.active = false;
  };
}

test('of two versions, the second only appends while the first has rows, and animates afterwards', async () => {
  const run = runInPty(`import { log as other } from '${otherVersion()}';
    const [first, second] = [log.spinner('first'), other.spinner('second')];
    await sleep(200);
    other.info('line');
    second.success();
    await release();
    first.success();
    other.spinner('third');
    stayAlive();`);
  await run.sees(/• second$/);
  expect(anyFrame(run.screen.all)).toEqual(['@ first', '• second…', '• line', '• second']);
  run.release();
  await run.sees('third');
  expect(anyFrame(run.screen.all)).toEqual(['• first', '• second…', '• line', '• second', '@ third']);
});

test('beside an older version that came first, no cursor code is written', () => {
  const { log, screen } = onScreen();
  const endOld = tapLikeOldVersion(screen);
  const spinner = log.spinner('work');
  tick(2);
  spinner.success();
  expect(screen.writes.join('')).toBe('• work…\n• work\n');
  endOld();
  log.spinner('next');
  expect(screen.all.at(-1)).toBe('⠋ next');
});

test('our rows are taken down before the first frame of an older version that comes second', () => {
  const { log, screen } = onScreen();
  const spinner = log.spinner('ours');
  tapLikeOldVersion(screen);
  screen.write('theirs\n');
  tick(2);
  spinner.success();
  expect(screen.all).toEqual(['• ours…', 'theirs', '• ours']);
});
