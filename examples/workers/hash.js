// A worker: its own bar goes through the port, and its bytes go straight into the main thread's bar.
import { parentPort, workerData } from 'node:worker_threads';
import { Logger, SharedProgress, toPort } from 'bullets-log';
import { sha256 } from './sha256.js';

const { name, paths, token } = workerData;
const log = new Logger({ renderer: toPort(parentPort) });
const bytes = new SharedProgress(token);

let sample;
for (const path of log.track(name, paths, { unit: 'files' })) {
  if (bytes.cancelled) break;
  sample = [path, await sha256(path, (count) => bytes.advance(count))];
}
parentPort.postMessage({ sample });
