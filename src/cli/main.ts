import { sanitize } from '../format/sanitize';
import { Logger } from '../logger/logger';
import { isOneOf } from '../model/validate';
import { Sink } from '../terminal/streams/sink';
import { replay } from './replay';
import { run } from './run';
import { HELP, HelpWanted, UsageError } from './usage';

/** The version in package.json. The build puts it here. */
declare const VERSION: string;

const LEVELS = ['info', 'warn', 'error', 'success'] as const;

/** Runs `bullets-log` with these arguments, and returns its exit code. */
export async function main([command, ...args]: string[]): Promise<number> {
  try {
    if (command === 'run') return await run(args);
    if (command === 'replay') return await replay(args);
    if (isOneOf(command, LEVELS)) logLine(command, args);
    else if (command === '--version') new Sink(process.stdout).write(`${VERSION}\n`);
    else if (isOneOf(command, ['--help', '-h', 'help'])) throw new HelpWanted();
    else
      throw new UsageError(
        `${command ? `unknown command ${JSON.stringify(command)}` : 'no command'}; see bullets-log --help`,
      );
    return 0;
  } catch (error) {
    if (error instanceof HelpWanted) {
      new Sink(process.stdout).write(HELP);
      return 0;
    }
    if (!(error instanceof UsageError)) throw error;
    new Sink(process.stderr).write(`bullets-log: ${sanitize(error.message, false).replaceAll('\n', ' ')}\n`);
    return 2;
  }
}

/** `bullets-log info` and its siblings. They take no options, so that a message may begin with a dash. */
function logLine(level: (typeof LEVELS)[number], args: string[]): void {
  if (args[0] === '--help') throw new HelpWanted();
  const [message, ...pairs] = args[0] === '--' ? args.slice(1) : args;
  if (message === undefined) throw new UsageError(`${level} needs a message`);
  const fields = pairs.map((pair): [string, string] => {
    const split = pair.indexOf('=');
    if (split < 1)
      throw new UsageError(`${JSON.stringify(pair)} is not KEY=VALUE; put a message of several words in quotes`);
    return [pair.slice(0, split), pair.slice(split + 1)];
  });
  new Logger({ specialBullets: true })[level](message, new Map(fields));
}
