import { createReadStream, fstatSync, openSync } from 'node:fs';
import type { Readable } from 'node:stream';
import { stripStyles } from '../format/ansi';
import { Logger } from '../logger/logger';
import { originOf } from '../logger/origin-of';
import type { LogEvent } from '../model/event';
import { summarize } from '../summary/summary';
import { parse, UsageError } from './usage';

const REASONS: Record<string, string> = { ENOENT: 'no such file', EACCES: 'permission denied' };
/** The start of a summary, such as `release failed after 1m12s (7 done, 1 failed)`. On a terminal the counts may wrap. */
const VERDICT = /^.*\b(?:succeeded|failed|cancelled) after \d[\w.]*(?:(\s\(\d+ [a-z][\w ,]*\))|$)/;

/** `bullets-log replay`. Returns the exit code. */
export async function replay(args: string[]): Promise<number> {
  const [file, ...more] = parse(args, {}).positionals;
  if (more.length > 0) throw new UsageError('replay takes one file');
  const source = open(file);
  // The recording may be the log file. Its events would then be appended to it and read again, without end.
  delete process.env.BULLETS_LOG_FILE;
  const log = new Logger({ stream: process.stdout, specialBullets: true });
  const origin = originOf(log);
  // A recorded summary does not cover the tasks and steps that come after it.
  let latest: 'task' | 'summary' | undefined;
  log.subscribe((event) => {
    if (event.kind === 'task' || event.step) latest = 'task';
    else if (isSummary(event, latest === 'task')) latest = 'summary';
  });
  await log.attach(source);
  // Otherwise the summary would report a file without any events as a run that has succeeded.
  if (origin.config.settings.output.ledger.recorded.to === 0)
    throw new UsageError(`${file ?? 'the input'} holds no events`);
  if (latest !== 'summary') summarize(origin, 'run', { timeline: true }, true);
  return 0;
}

/**
 * Whether `summary()` logged this line. Recordings of releases up to 0.3 have no key that says so, so its wording has to tell.
 * After a task it has counts, which a program's own `deploy succeeded after 3s` has not.
 */
function isSummary({ kind, parent, message, summary }: LogEvent, followsTask: boolean): boolean {
  if (summary) return true;
  const verdict = VERDICT.exec(stripStyles(message));
  return kind === 'line' && parent === null && verdict !== null && (!followsTask || verdict[1] !== undefined);
}

function open(file: string | undefined): Readable {
  if (file === undefined && process.stdin.isTTY)
    throw new UsageError('replay needs a file, or a recording on standard input');
  if (file === undefined || file === '-') return process.stdin;
  let descriptor: number;
  try {
    descriptor = openSync(file, 'r');
  } catch (error) {
    const { code = '' } = error as NodeJS.ErrnoException;
    throw new UsageError(`cannot read ${file}: ${REASONS[code] ?? code}`);
  }
  if (fstatSync(descriptor).isDirectory()) throw new UsageError(`cannot read ${file}: it is a folder`);
  return createReadStream(file, { fd: descriptor });
}
