// What the README's picture shows: the release of an imaginary tool. The work is pretend, so that every recording
// tells the same story, and has neither this package's version nor a local path in it.
import { setTimeout as sleep } from 'node:timers/promises';
import { log } from 'bullets-log';

const STEP_MS = 50;

async function readGitState() {
  await sleep(400);
  log.info('using tag', { tag: 'v2.4.0', commit: '4f2a9c1' });
  log.warn('no changelog entry', { file: 'CHANGELOG.md' });
  await sleep(300);
}

async function compile(target, ms) {
  const spinner = log.spinner(`compiling ${target}`);
  await sleep(ms);
  spinner.success(`compiled ${target}`, { binary: `dist/${target}/acme` });
}

async function download(name, total, ms) {
  const bar = log.progress(name, { total, unit: 'bytes' });
  for (let elapsed = 0; elapsed < ms; elapsed += STEP_MS) {
    await sleep(STEP_MS);
    bar.advance((total * STEP_MS) / ms);
  }
  bar.success();
}

const build = () =>
  Promise.all([
    compile('linux-x64', 2000),
    compile('darwin-arm64', 3300),
    compile('windows-x64', 3900),
    download('node.tar.gz', 48e6, 2900),
    download('toolchain.tar.xz', 96e6, 4300),
  ]);

log.configure({ theme: 'goreleaser' });
await log.tasks([
  { title: 'reading git state', run: readGitState },
  { title: 'building binaries', run: build },
  { title: 'signing', run: () => sleep(600) },
  { title: 'publishing', run: () => sleep(1000) },
]);
log.summary('release', { timeline: true });
