import type { Destination } from '../render/destination';
import { describeFailure, LogFile } from '../render/log-file';
import type { Output } from '../render/output';
import { isStdio, wantsTerminal } from '../render/select';
import { createTee } from '../render/tee';
import { entryOf, shared } from '../runtime/shared';
import type { Target } from './target';
import { readVariable, type Warn } from './variables';

/** The tee for each value of the variable. All loggers share it, so that it knows which of their tasks overlap. */
function teesByPath(): Map<string, Destination> {
  return shared('log files', () => new Map());
}

/** Adds the file that `BULLETS_LOG_FILE` names to a logger's output, if that is on stdout or stderr. */
export function addLogFile({ stream, output, targetOptions: { renderer } }: Target, warn: Warn): void {
  // A renderer of the caller's own shows its events elsewhere, as `toPort` does. Whoever attaches them writes the file.
  if (
    !process.env.BULLETS_LOG_FILE ||
    !isStdio(stream) ||
    (typeof renderer === 'object' && !wantsTerminal(renderer))
  )
    return;
  const open = (path: string): Destination => {
    const file = new LogFile(path, (error) => warn(describeFailure(path, error)));
    return createTee(file, 'debug', /\.jsonl$/i.test(path) ? 'json' : 'plain')[0];
  };
  const tee = readVariable('BULLETS_LOG_FILE', (path) => entryOf(teesByPath(), path, () => open(path)), warn);
  if (tee) output.addTee(tee);
}

/**
 * The value of `BULLETS_LOG_FILE` for a command on `output`. A command whose output is recorded here gets none, or its
 * lines would be in the file twice. Any other gets the absolute path, because it may run in another folder.
 */
export function logFileForCommand(output: Output, isRecorded: boolean): string | undefined {
  const path = process.env.BULLETS_LOG_FILE;
  const tee = teesByPath().get(path?.trim() ?? '');
  // A path that could not be opened has been warned of already.
  if (isRecorded && (!tee || output.tees.includes(tee))) return undefined;
  return tee?.tee?.writer.path ?? path;
}
