import { constants } from 'node:os';
import { type ExecError, type ExecOptions, Logger } from '../index';
import { countIn, millisecondsIn, parse, UsageError } from './usage';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
/** As `timeout` has it. */
const TIMED_OUT = 124;

/** `bullets-log run`. */
export async function run(args: string[]): Promise<number> {
  const { values, positionals: commands } = parse(args, {
    jobs: { type: 'string', short: 'j' },
    'keep-going': { type: 'boolean', short: 'k' },
    verbose: { type: 'boolean', short: 'v' },
    timeout: { type: 'string' },
    retries: { type: 'string' },
  });
  if (commands.length === 0) throw new UsageError('run needs a command');
  if (commands.some((command) => command.trim() === '')) throw new UsageError('run was given an empty command');
  const concurrency = countIn('-j', values.jobs, 1) ?? 1;
  const options: ExecOptions = {
    ...{ shell: true, preferLocal: true, forceColor: true, nested: true, merge: true, capture: false },
    timeout: millisecondsIn('--timeout', values.timeout),
    retries: countIn('--retries', values.retries, 0),
    output: values.verbose ? 'stream' : undefined,
    grouped: concurrency > 1 && !values.verbose,
  };

  const log = new Logger({ stream: process.stdout, specialBullets: true });
  const controller = new AbortController();
  const { signal } = controller;
  const interrupt = (name: NodeJS.Signals): void => controller.abort(name);
  for (const name of SIGNALS) process.on(name, interrupt);
  // Each failure has been shown under its command.
  const items = commands.map((command) => ({ ...options, command }));
  const firstFailure = await log.tasks(items, { concurrency, keepGoing: values['keep-going'], signal }).then(
    () => undefined,
    (error: unknown) => (error instanceof AggregateError ? error.errors[0] : error) as ExecError,
  );
  log.summary('run', { timeline: true });
  for (const name of SIGNALS) process.off(name, interrupt);

  if (!signal.aborted) return firstFailure ? exitCodeOf(firstFailure) : 0;
  // A shell stops its own script only if the command was ended by the signal itself.
  if (process.platform !== 'win32') process.kill(process.pid, signal.reason);
  return codeForSignal(signal.reason);
}

function exitCodeOf({ reason, exitCode, signal }: ExecError): number {
  if (reason === 'timeout') return TIMED_OUT;
  return signal ? codeForSignal(signal) : exitCode || 1;
}

function codeForSignal(name: string): number {
  return 128 + (constants.signals[name as NodeJS.Signals] ?? 0);
}
