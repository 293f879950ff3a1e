import type { MessagePort, Worker } from 'node:worker_threads';
import { EventLines, isEventLike } from '../events/event-lines';
import { Replay } from '../events/replay';
import { invalid } from '../model/validate';
import { toText } from '../model/value';
import type { Origin } from '../rows/origin';
import { callerContext, ownerOf } from '../work/context';
import { Decoder } from './decoder';
import { outputLinesFor } from './writer';

/** Where events come from: a stream of JSON lines, a worker or a port. */
export type EventSource = AsyncIterable<string | Uint8Array> | Worker | MessagePort;

/** Shows the events of `source` under the caller's task. An error of the source is logged, and not thrown. */
export function attach(origin: Origin, source: EventSource): Promise<void> {
  const object: object = Object(source);
  if (!('postMessage' in object || Symbol.asyncIterator in object)) {
    throw invalid('source', source, 'a Readable, a Worker or a MessagePort');
  }
  const { context } = origin;
  const replay = new Replay(origin, context?.row, origin.padding(context));
  const scope = ownerOf(callerContext())?.scope;
  scope?.adopt(replay);
  const reading = 'postMessage' in source ? readMessages(source, replay) : readLines(source, replay, origin);
  return reading
    .catch((error: unknown) =>
      replay.report('error', `attached source failed: ${toText(error, origin.config.settings.clean)}`),
    )
    .finally(() => {
      scope?.release(replay);
      replay.end('error');
    });
}

async function readLines(
  source: AsyncIterable<string | Uint8Array>,
  replay: Replay,
  origin: Origin,
): Promise<void> {
  const decoder = new Decoder();
  const output = outputLinesFor(origin);
  const lines = new EventLines({
    event: (event) => replay.event(event),
    text: (text) => text.trim() !== '' && output.write(text),
    tooLong: () => replay.tooLong(),
  });
  try {
    for await (const chunk of source) lines.write(typeof chunk === 'string' ? chunk : decoder.write(chunk));
  } finally {
    lines.write(decoder.end());
    lines.end();
    output.end();
  }
}

function readMessages(source: Worker | MessagePort, replay: Replay): Promise<void> {
  const isWorker = 'threadId' in source;
  if (isWorker && source.threadId === -1) return Promise.resolve();
  return new Promise((resolve, reject) => {
    let failure: { error: unknown } | undefined;
    // The program may send messages of its own on the same port, which are not events.
    const onMessage = (message: unknown): unknown => isEventLike(message) && replay.event(message);
    const onError = (error: unknown): void => {
      failure = { error };
    };
    source.on('message', onMessage);
    source.on('error', onError);
    // A worker's last messages can arrive after its `error`, so the promise settles only at `exit`.
    source.once(isWorker ? 'exit' : 'close', () => {
      source.off('message', onMessage);
      source.off('error', onError);
      if (failure) reject(failure.error);
      else resolve();
    });
  });
}
