import { createReadStream, fstatSync, openSync } from 'node:fs';
import type { Readable } from 'node:stream';
import { Logger } from '../logger/logger';
import { originOf } from '../logger/origin-of';
import { summarize } from '../summary/summary';
import { parse, UsageError } from './usage';

const REASONS: Record<string, string> = { ENOENT: 'no such file', EACCES: 'permission denied' };

/** `bullets-log replay`. */
export async function replay(args: string[]): Promise<number> {
  const [file, ...more] = parse(args, {}).positionals;
  if (more.length > 0) throw new UsageError('replay takes one file');
  const source = open(file);
  const log = new Logger({ stream: process.stdout, specialBullets: true });
  const origin = originOf(log);
  await log.attach(source);
  // A summary would say that nothing had succeeded.
  if (origin.config.settings.output.ledger.recorded.to === 0)
    throw new UsageError(`${file ?? 'the input'} holds no events`);
  summarize(origin, 'run', { timeline: true }, true);
  return 0;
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
