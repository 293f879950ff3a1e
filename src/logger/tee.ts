import { type Level, parseLevel } from '../model/level';
import { invalid, oneOf } from '../model/validate';
import { absolutePath, describeFailure, LogFile } from '../render/log-file';
import { createTee } from '../render/tee';
import { findUnknownOptions, type OptionNames } from '../rows/option-names';
import type { Origin } from '../rows/origin';
import { logUncaughtError } from '../rows/uncaught';
import { Sink } from '../terminal/streams/sink';
import type { OutputStream } from '../terminal/streams/stream';

/** What a tee takes, and how it writes it. */
export interface TeeOptions {
  /** The lowest level that it takes. Default `'debug'`. */
  level?: Level | undefined;
  /** `'plain'` lines with times, which is the default, or `'json'` events. */
  renderer?: 'plain' | 'json' | undefined;
}

const TEE_OPTIONS: OptionNames<TeeOptions> = { level: 1, renderer: 1 };

/** Sends the rows on `origin`'s output to `target` as well, until the result is called. Throws if it cannot. */
export function startTee(origin: Origin, target: string | URL | OutputStream, options: TeeOptions): () => void {
  if (typeof options !== 'object' || options === null) throw invalid('tee options', options, 'an object');
  const level = parseLevel(options.level ?? 'debug');
  const renderer = oneOf('tee renderer', options.renderer ?? 'plain', ['plain', 'json']);
  findUnknownOptions(options, TEE_OPTIONS, (warning) => origin.warnOnce(warning));
  const writer = open(target, origin);
  const [tee, close] = createTee(writer, level, renderer);

  let { output } = origin.config.settings;
  const outputs = new Set([output]);
  output.addTee(tee);
  const stopFollowing = origin.config.onChange(() => {
    if (origin.config.settings.output === output) return;
    output.drainTee(tee);
    ({ output } = origin.config.settings);
    output.addTee(tee);
    outputs.add(output);
  });
  const stopWatching = logUncaughtError(tee, origin);
  return () => {
    stopFollowing();
    stopWatching();
    for (const each of outputs) each.removeTee(tee);
    close();
    if (writer instanceof LogFile) writer.close();
  };
}

function open(target: string | URL | OutputStream, origin: Origin): LogFile | Sink {
  const isPath = (typeof target === 'string' && target !== '') || target instanceof URL;
  const warn = (error: unknown): void => origin.warnOnce(describeFailure(isPath ? target : 'a stream', error));
  if (isPath) return new LogFile(absolutePath(target), warn);
  if (typeof (target as OutputStream)?.write === 'function') return new Sink(target as OutputStream, warn);
  throw invalid('destination', target, 'a path, a file: URL or an object with a write(string) method');
}
