import type { Destination } from '../render/destination';
import { FileSystem } from '../render/file-system';
import { absolutePath, describeFailure, LogFile } from '../render/log-file';
import type { Output } from '../render/output';
import { isStdio, wantsTerminal } from '../render/select';
import { createTee } from '../render/tee';
import { entryOf, shared } from '../runtime/shared';
import type { Origin } from './origin';
import { logUncaughtError } from './uncaught';
import { readVariable } from './variables';

/** A user's relative path starts where they ran the tool, which may change its folder before it first logs. */
const FOLDER_AT_IMPORT = /* @__PURE__ */ folderOfVariable();

function folderOfVariable(): string | undefined {
  try {
    return process.env.BULLETS_LOG_FILE ? process.cwd() : undefined;
  } catch {
    // The folder has been deleted, or Deno does not allow either to be read.
    return undefined;
  }
}

/** The tee for each absolute path. All loggers share it, so that it knows which of their tasks overlap. */
function teesByPath(): Map<string, Destination> {
  return shared('log files', () => new Map());
}

/** Adds the file that `BULLETS_LOG_FILE` names to a logger's output, if that is on stdout or stderr. */
export function addLogFile(origin: Origin): void {
  if (!process.env.BULLETS_LOG_FILE) return;
  const { settings } = origin.config;
  const {
    stream,
    output,
    targetOptions: { renderer },
  } = settings;
  // A renderer of the caller's own shows its events elsewhere, as `toPort` does. Whoever attaches them writes the file.
  if (!isStdio(stream) || (typeof renderer === 'object' && !wantsTerminal(renderer))) return;
  const teeFor = (text: string): Destination => {
    const path = absolutePath(text, FOLDER_AT_IMPORT);
    const tee = entryOf(teesByPath(), path, () => open(path, origin.keeping(settings)));
    // Workers and child processes inherit the variable, and may start in another folder.
    process.env.BULLETS_LOG_FILE = path;
    return tee;
  };
  const tee = readVariable('BULLETS_LOG_FILE', teeFor, (message) => origin.warnOnce(message));
  if (tee) output.addTee(tee);
}

function open(path: string, origin: Origin): Destination {
  const file = new LogFile(path, (error) => origin.warnOnce(describeFailure(path, error)), new FileSystem('real'));
  const [tee] = createTee(file, 'debug', /\.jsonl$/i.test(path) ? 'json' : 'plain');
  logUncaughtError(tee, origin);
  return tee;
}

/** The value of `BULLETS_LOG_FILE` for a command. If its output is recorded in that file it gets none, or its lines would be there twice. */
export function logFileForCommand(output: Output, isRecorded: boolean): string | undefined {
  const path = process.env.BULLETS_LOG_FILE;
  if (!isRecorded) return path;
  // A path that could not be opened, or written to, has been warned of already.
  const works = teesByPath().get(path ?? '')?.tee?.writer.path !== undefined;
  return works && !output.tees.some(({ tee }) => tee?.writer.path === path) ? path : undefined;
}
