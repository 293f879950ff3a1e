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

interface SharedFile {
  readonly tee: Destination;
  /** Warns if writing fails. A silent logger does so only until there is another. */
  reporter: Origin;
}

/** The file for each absolute path. All loggers share its tee, so that this knows which of their tasks overlap. */
function filesByPath(): Map<string, SharedFile> {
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
  const fileFor = (text: string): SharedFile => {
    const path = absolutePath(text, FOLDER_AT_IMPORT);
    const file = entryOf(filesByPath(), path, () => open(path, origin.withFixedSettings(settings)));
    // Workers and child processes inherit the variable, and may start in another folder.
    process.env.BULLETS_LOG_FILE = path;
    return file;
  };
  const warn = output.screen.hasAudience ? (message: string) => origin.warnOnce(message) : undefined;
  const file = readVariable('BULLETS_LOG_FILE', fileFor, warn);
  if (!file) return;
  output.addTee(file.tee);
  if (!file.reporter.config.settings.output.screen.hasAudience) file.reporter = origin.withFixedSettings(settings);
}

function open(path: string, origin: Origin): SharedFile {
  const warn = (error: unknown): void => file.reporter.warnOnce(describeFailure(path, error));
  const writer = new LogFile(path, warn, new FileSystem('real'));
  const [tee] = createTee(writer, 'debug', /\.jsonl$/i.test(path) ? 'json' : 'plain');
  const file: SharedFile = { tee, reporter: origin };
  logUncaughtError(tee, origin);
  return file;
}

/** The value of `BULLETS_LOG_FILE` for a command. If its output is recorded in that file it gets none, or its lines would be there twice. */
export function logFileForCommand(output: Output, isRecorded: boolean): string | undefined {
  const path = process.env.BULLETS_LOG_FILE;
  if (!isRecorded) return path;
  // A path that could not be opened, or written to, has been warned of already.
  const works = filesByPath().get(path ?? '')?.tee.filePath !== undefined;
  return works && !output.tees.some(({ filePath }) => filePath === path) ? path : undefined;
}
