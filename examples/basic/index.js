// The output of a release tool: levels, fields, padding and steps. The work is pretend.
import { setTimeout as sleep } from 'node:timers/promises';
import { Logger } from 'bullets-log';

const log = new Logger({ stream: process.stdout, theme: 'goreleaser' });

log.info('starting release');
log.info('loading configuration', { path: '.release.yml' });

let done = log.step('validating git state');
await sleep(250);
log.info('git state', { tag: 'v2.4.0', commit: '9f2c1ab' });
log.warn('no signing key, skipping signatures');
done();

done = log.step('building binaries');
for (const target of ['linux_amd64', 'linux_arm64', 'darwin_arm64', 'windows_amd64']) {
  await sleep(200);
  log.info('building', { binary: `dist/${target}` });
}
done();

done = log.step('publishing');
const upload = log.withField('to', 'releases');
await sleep(300);
upload.withError(new Error('timeout')).error('upload failed, retrying');
await sleep(300);
upload.info('uploaded', { files: 4 });
log.info('release notes', { notes: 'Faster start-up\nA --dry-run flag' });
done();

log.success('release succeeded');
