import { createReadStream, fstatSync, openSync } from 'node:fs';
import type { Readable } from 'node:stream';
import { Logger } from '../logger/logger';
import { originOf } from '../logger/origin-of';
import type { LogEvent } from '../model/event';
import { summarize } from '../summary/summary';
import { parse, UsageError } from './usage';

const REASONS: Record<string, string> = { ENOENT: 'no such file', EACCES: 'permission denied' };

/** `bullets-log replay`. Returns the exit code. */
export async function replay(args: string[]): Promise<number> {
  const [file, ...more] = parse(args, {}).positionals;
  if (more.length > 0) throw new UsageError('replay takes one file');
  const source = open(file);
  const log = new Logger({ stream: process.stdout, specialBullets: true });
  const origin = originOf(log);
  let hasOwnSummary = false;
  log.subscribe((event) => {
    if (isSummary(event)) hasOwnSummary = true;
    // A recorded summary does not cover the tasks and steps that come after it.
    else if (event.kind === 'task' || event.step) hasOwnSummary = false;
  });
  await log.attach(source);
  // Otherwise the summary would report a file without any events as a run that has succeeded.
  if (origin.config.settings.output.ledger.recorded.to === 0)
    throw new UsageError(`${file ?? 'the input'} holds no events`);
  if (!hasOwnSummary) summarize(origin, 'run', { timeline: true }, true);
  return 0;
}

/** Whether `summary()` logged this line. Stored recordings have no key that says so, so its wording has to tell. */
function isSummary({ kind, parent, outcome, explained, message }: LogEvent): boolean {
  if (kind !== 'line' || parent !== null) return false;
  if (outcome === 'success') return /^.*\bsucceeded after \d/.test(message);
  return explained === true && /^.*\b(failed|cancelled) after \d/.test(message);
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
