import { PassThrough } from 'node:stream';
import { FOR_RUN } from '../commands/options';
import { type ExecOptions, type LogEvent, Logger } from '../index';
import type { Command } from './commands';
import { type Label, labelsFor } from './labels';

/** A server may need a while to close, so it gets as long as after Ctrl-C, whatever ends it. */
const KILL_DELAY_MS = 15_000;

/** How `runParallel` runs its commands. */
export interface ParallelOptions {
  /** The options of every command. */
  readonly exec: ExecOptions;
  /** Ends all commands. */
  readonly signal: AbortSignal;
  /** `-p`, which asks the commands for colour if the log shows colour. `--race` alone does not. */
  readonly parallel: boolean | undefined;
  /** Whether the others go on after a failure. */
  readonly keepGoing: boolean | undefined;
  /** Whether the first command to end, in any way, ends the others. */
  readonly race: boolean | undefined;
}

/** An event for `attach`, in the format of docs/events.md. */
type Send = (event: Partial<LogEvent>) => void;

/**
 * Runs all commands at once, and shows each line behind its command's name. Resolves with the first failure.
 *
 * The library would show a command's lines under its row. So each command runs on a logger that only reports events,
 * and `log` is attached to a rewritten stream of them. That way `log` still writes the lines and keeps the summary.
 */
export async function runParallel(log: Logger, commands: Command[], options: ParallelOptions): Promise<unknown> {
  const { signal, race, keepGoing } = options;
  const labels = labelsFor(commands);
  const showsColor = announce(log, labels);
  const forceColor = options.parallel && showsColor;
  const { retries, ...exec }: ExecOptions = { ...options.exec, forceColor, killDelay: KILL_DELAY_MS };
  const events = new PassThrough();
  const shown = log.attach(events);
  const send: Send = (event) => events.write(`${JSON.stringify({ v: 1, ...event })}\n`);

  const stop = new AbortController();
  signal.addEventListener('abort', () => stop.abort(signal.reason));
  let firstFailure: unknown;
  let winner: string | undefined;
  // Servers never end by themselves, so after `| head` they would run on unseen.
  process.on('SIGPIPE', () => {
    firstFailure ??= { signal: 'SIGPIPE' };
    stop.abort();
  });

  const runCommand = async (label: Label): Promise<void> => {
    const render = rewriteEvents(label, send, () => winner);
    const logger = new Logger({ stream: process.stdout, renderer: { render } });
    const streaming = { ...exec, output: 'stream', [FOR_RUN]: { holdsStdin: true } } as const;
    const attempt = () => logger.exec(label.line, [], streaming);
    if (process.env.GITHUB_ACTIONS === 'true') passOnAnnotations(logger);
    try {
      await logger.task(label.title, attempt, { retries, signal: stop.signal });
    } catch (error) {
      if (!stop.signal.aborted) firstFailure ??= error;
    }
    if (race && !stop.signal.aborted) winner = label.title;
    if (race || (firstFailure && !keepGoing)) stop.abort();
  };
  await Promise.all(labels.map(runCommand));
  events.end();
  await shown;
  return firstFailure;
}

/** Logs the names in their colours. Returns whether `log` shows colour, which only the event of that line reveals. */
function announce(log: Logger, labels: Label[]): boolean {
  let showsColor = false;
  const unsubscribe = log.subscribe(({ message }) => {
    showsColor = message.includes('\x1b');
  });
  log.info(`running ${labels.map(({ name }) => name).join(', ')}`);
  unsubscribe();
  return showsColor;
}

/** GitHub does not see an annotation behind a name, so each is repeated on stderr, which the runner reads too. */
function passOnAnnotations(logger: Logger): void {
  const unsubscribe = logger.subscribe(({ kind, message }) => {
    const name = /^\s*::([\w-]+)(?: .*?)?::/.exec(kind === 'output' ? message : '')?.[1]?.toLowerCase();
    if (name === 'error' || name === 'warning' || name === 'notice') console.error(message.trim());
    // With this, the command says that it is about to print text that cannot be trusted.
    else if (name === 'stop-commands') unsubscribe();
  });
}

/** A renderer for one command. It sends each line of output behind the prefix, and one final row. */
function rewriteEvents({ prefix }: Label, send: Send, winner: () => string | undefined): (event: LogEvent) => void {
  const sendLine = (text: string): void =>
    send({ type: 'log', bare: true, message: `${prefix} ${text}`.trimEnd() });
  let lastAttempt: LogEvent | undefined;

  const sendEnd = ({ message, outcome, level, elapsed, reason }: LogEvent): void => {
    // The row of the last attempt says why the command failed.
    const { fields, output } = (outcome === 'error' && lastAttempt) || {};
    if (outcome === 'cancelled' && winner())
      send({ type: 'log', message: `stopped ${message}, because ${winner()} has ended` });
    else send({ type: 'end', message, outcome, level, elapsed, reason, fields, output });
  };

  return (event) => {
    // If the level hides the task, an attempt has the task's name in `within`, and no parent.
    const isAttempt = event.parent !== null || event.within !== undefined;
    if (event.kind === 'output') sendLine(event.message);
    else if (event.note) sendLine(`${event.note.fields.error}; starting it again`);
    else if (event.type === 'end' && !isAttempt) sendEnd(event);
    else if (event.type === 'end') {
      lastAttempt = event;
      // If we ended the command, a last line without a line break was not streamed but put on its row.
      if (event.outcome === 'cancelled') event.output?.forEach(sendLine);
    }
  };
}
