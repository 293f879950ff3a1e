import { constants } from 'node:os';
import { FOR_RUN } from '../commands/options';
import { colorVariables } from '../commands/program';
import { type ExecError, type ExecOptions, interruptSignal, Logger, type TaskListOptions } from '../index';
import { type Command, commandNamed, readCommands } from './commands';
import { runParallel } from './parallel';
import { parse, parseCount, parseDuration, UsageError } from './usage';

/** The exit code of the `timeout` command. */
const TIMED_OUT = 124;

const OPTIONS = {
  jobs: { type: 'string', short: 'j' },
  'keep-going': { type: 'boolean', short: 'k' },
  parallel: { type: 'boolean', short: 'p' },
  race: { type: 'boolean' },
  until: { type: 'string' },
  interactive: { type: 'boolean', short: 'i' },
  names: { type: 'string', short: 'n' },
  verbose: { type: 'boolean', short: 'v' },
  color: { type: 'boolean' },
  timeout: { type: 'string' },
  retries: { type: 'string' },
} as const;

/** `bullets-log run`. Returns the exit code. */
export async function run(args: string[]): Promise<number> {
  const { values, positionals, tokens } = parse(args, OPTIONS);
  const { parallel, race, until, interactive, verbose, 'keep-going': keepGoing } = values;
  const dashes = tokens.find(({ kind }) => kind === 'option-terminator');
  const words = dashes && args.slice(dashes.index + 1);
  const beforeDashes = positionals.slice(0, positionals.length - (words?.length ?? 0));
  const commands = readCommands(beforeDashes, words, values.names);
  const jobs = parseCount('-j', values.jobs, 1);
  // These three hold the option that has the effect, if one is given, so that an error can name it.
  const endsOthers = race ? '--race' : until !== undefined && '--until';
  const allAtOnce = parallel ? '-p' : endsOthers;
  const takesTurns = interactive ? '-i' : (jobs ?? Infinity) < commands.length && `-j ${jobs}`;
  if (allAtOnce && takesTurns)
    throw new UsageError(`${allAtOnce} starts all commands at once, and cannot go with ${takesTurns}`);
  if (endsOthers && keepGoing) throw new UsageError(`${endsOthers} ends the other commands, and cannot go with -k`);
  if (race && until !== undefined) throw new UsageError('--race and --until cannot go together');
  const deciders = race ? commands : until === undefined ? [] : [commandNamed(until, commands)];
  const exec: ExecOptions = {
    shell: true,
    preferLocal: true,
    merge: true,
    capture: false,
    // The option `forceColor` would ask for colour only if our own log shows it.
    env: values.color ? colorVariables({ FORCE_COLOR: process.env.FORCE_COLOR }) : undefined,
    timeout: parseDuration('--timeout', values.timeout),
    retries: parseCount('--retries', values.retries, 0),
  };

  const log = new Logger({ stream: process.stdout, specialBullets: true });
  // After an interrupt, this also makes the process die of that signal at its end, whatever the exit code.
  const signal = interruptSignal();
  let failure: unknown;
  if (allAtOnce) {
    failure = await runParallel(log, commands, { ...exec, forceColor: parallel }, { signal, keepGoing, deciders });
  } else {
    const concurrency = interactive ? 1 : (jobs ?? 1);
    // Without a terminal an interactive command's output is captured, and its question must not be held back.
    const output = verbose || interactive ? 'stream' : undefined;
    const nesting = { nested: true, [FOR_RUN]: { nestsOnOwnPipe: true } };
    const options = { ...exec, ...nesting, interactive, output, grouped: concurrency > 1 && !verbose } as const;
    failure = await runList(log, commands, options, { concurrency, keepGoing, signal });
  }
  log.summary('run', { timeline: true });
  return failure ? exitCodeOf(failure) : 0;
}

/** Runs the commands as a list of tasks. Resolves with the failure that came first, which has been shown already. */
async function runList(
  log: Logger,
  commands: Command[],
  exec: ExecOptions,
  options: TaskListOptions,
): Promise<unknown> {
  const failedRows: number[] = [];
  // With `keepGoing` the errors come in the order of the list, and only events tell which failure came first in time.
  if (options.keepGoing)
    log.subscribe(({ type, outcome, parent, within, id }) => {
      if (type === 'end' && outcome === 'error' && parent === null && !within) failedRows.push(id);
    });
  try {
    await log.tasks(
      commands.map(({ line, name }) => ({ ...exec, command: line, title: name })),
      options,
    );
    return undefined;
  } catch (error) {
    if (!(error instanceof AggregateError)) return error;
    // Ids grow in the order of the list, so the number of smaller ids is the place of the first failure's error.
    const [first = 0] = failedRows;
    return error.errors[failedRows.filter((id) => id < first).length];
  }
}

function exitCodeOf({ reason, exitCode, signal }: Partial<ExecError>): number {
  if (reason === 'timeout') return TIMED_OUT;
  return signal ? 128 + constants.signals[signal as NodeJS.Signals] : exitCode || 1;
}
