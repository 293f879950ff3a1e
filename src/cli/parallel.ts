import { type CommandOptions, FOR_RUN } from '../commands/options';
import type { ExecOptions, Logger } from '../index';
import { NO_FIELDS } from '../model/fields';
import { endRow } from '../model/row';
import type { RowControl } from '../rows/row-control';
import { onAbort } from '../runtime/abort';
import { now } from '../runtime/timers';
import { type Command, titleOf } from './commands';
import { type Label, labelsFor } from './labels';

/** A server may need a while to close, so it gets as long as after Ctrl-C, whatever ends it. */
const KILL_DELAY_MS = 15_000;

/** How `runParallel` runs its commands. */
interface ParallelOptions {
  /** Ends all commands. */
  readonly signal: AbortSignal;
  /** Whether the others go on after a failure. */
  readonly keepGoing: boolean | undefined;
  /** The commands whose end, in any way, ends the others, which then do not count in the summary. */
  readonly deciders: readonly Command[];
}

/** Runs all commands at once, and shows each line behind its command's name. Resolves with the first failure. */
export async function runParallel(
  log: Logger,
  commands: Command[],
  exec: ExecOptions,
  { signal, keepGoing, deciders }: ParallelOptions,
): Promise<unknown> {
  const labels = labelsFor(commands);
  log.info(`running ${labels.map(({ name }) => name).join(', ')}`);

  const stop = new AbortController();
  onAbort(signal, () => stop.abort(signal.reason));
  let firstFailure: unknown;
  /** The title of the command whose end has ended the others. */
  let decider: string | undefined;
  // Servers never end by themselves, so after `| head` they would run on unseen.
  process.on('SIGPIPE', () => {
    firstFailure ??= { signal: 'SIGPIPE' };
    stop.abort();
  });

  /** The prefixes show what runs and what is retried, so a row shows only its outcome. */
  const showOnlyOutcome = (control: RowControl): void => {
    const { row } = control;
    row.countedOnly = true;
    control.atEnd(() => {
      row.countedOnly = false;
      if (row.outcome === 'success') row.fields = NO_FIELDS;
      if (row.outcome === 'cancelled' && decider) endRow(row, 'stopped', now());
    });
  };
  const runCommand = async ({ command, prefix }: Label): Promise<void> => {
    const title = titleOf(command);
    const own: CommandOptions = {
      message: command.name,
      output: 'stream',
      killDelay: KILL_DELAY_MS,
      signal: stop.signal,
      [FOR_RUN]: { holdsStdin: true, prefix, onStart: showOnlyOutcome },
    };
    try {
      await log.exec(command.line, [], { ...exec, ...own });
    } catch (error) {
      if (!stop.signal.aborted) firstFailure ??= error;
      else if (decider && error === stop.signal.reason) log.info(`stopped ${title}, because ${decider} has ended`);
    }
    if (deciders.includes(command) && !stop.signal.aborted) decider = title;
    if (decider || (firstFailure && !keepGoing)) stop.abort();
  };
  await Promise.all(labels.map(runCommand));
  return firstFailure;
}
