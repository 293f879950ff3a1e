import { Secrets } from '../format/secrets';
import { Ledger } from '../model/ledger';
import { type Level, RANK } from '../model/level';
import type { WaitingList } from '../model/queue';
import { type Change, type Row, redactRow } from '../model/row';
import type { Undo } from '../runtime/timers';
import type { CommandOutput, CommandWishes } from './commands/command-output';
import type { Destination } from './destination';
import type { Listener } from './feed';
import type { Look } from './look';

/** What the loggers on one stream share: the rows that run, the secrets, the summary's counts, and the destinations. */
export class Output {
  /** The rows that run, shown or not, in the order in which they started. */
  readonly running = new Set<Row>();
  readonly secrets: Secrets;
  /** The warnings about wrong options that it has shown, so that each is shown once. */
  readonly warned = new Set<string>();
  /** The destination that the loggers' options describe. Their subscribers listen there. */
  readonly screen: Destination;
  /** What has happened since the last summary. */
  ledger = new Ledger();

  /** `secrets` may be shared with other outputs. */
  constructor(screen: Destination, secrets: Secrets = new Secrets()) {
    this.screen = screen;
    this.secrets = secrets;
    this.#watchSecrets();
  }

  /** Whether a line at this level would reach a display or a listener. */
  takes(level: Level, look: Look): boolean {
    return RANK[level] >= look.rank && this.screen.hasAudience;
  }

  /** Passes on a line that it `takes`. */
  log(row: Row, look: Look): void {
    this.ledger.note(row, look.style);
    this.screen.publish(row, 'outcome', look);
  }

  /** Passes on a new or changed row, which counts in the summary whether it is shown or not. Never throws. */
  publish(row: Row, change: Change | 'exit', look: Look): void {
    // A new secret is hidden only in running rows. An idle handle, or a task that fails after its row has ended, missed it.
    const mayBeOld = row.kind === 'handle' || row.kind === 'task';
    if (mayBeOld && this.secrets.any && !this.running.has(row)) redactRow(row, this.#redact);
    if (row.startedAt !== undefined) this.#track(row);
    if (change === 'outcome' || change === 'exit' || this.ledger.startedAt === 0) this.ledger.note(row, look.style);
    this.screen.publish(row, change, look);
  }

  /** Passes on a change that need not be shown before the next frame, and is no event. */
  refresh(row: Row, look: Look): void {
    this.screen.refresh(row, look);
  }

  /** Says that a task list has waiting items, or has fewer now. */
  wait(list: WaitingList, look: Look): void {
    this.screen.wait(list, look);
  }

  /** Where each destination puts the lines of the command that has this row. */
  commandOutputs(row: Row, wishes: CommandWishes, look: () => Look): CommandOutput[] {
    return [this.screen.commandOutput(row, wishes, look)];
  }

  /** Adds a user's listener until the result is called. */
  subscribe(listener: Listener): Undo {
    const guardedListener: Listener = (event) => {
      try {
        (listener(event) as Promise<unknown> | undefined)?.catch?.(() => {});
      } catch {
        // The manual promises that a listener's error is dropped, so that it cannot break the code that logs.
      }
    };
    return this.screen.listen(guardedListener, this.running);
  }

  #track(row: Row): void {
    if (row.running) this.running.add(row);
    else this.running.delete(row);
    if (!this.screen.hasDisplay) this.#watchSecrets();
  }

  /** Each silent logger has an output of its own, which the shared secrets must not keep from being collected. */
  #watchSecrets(): void {
    if (this.screen.hasDisplay || this.running.size > 0) this.secrets.watchers.add(this.#redactAgain);
    else this.secrets.watchers.delete(this.#redactAgain);
  }

  readonly #redact = (text: string): string => this.secrets.redact(text);

  readonly #redactAgain = (): void => {
    const rows = new Set(this.running);
    // A line may yet be labelled with the name of a task that has ended around it.
    for (const row of this.running)
      for (let task = row.owner; task && !task.running; task = task.owner) rows.add(task);
    for (const row of rows) redactRow(row, this.#redact);
    this.screen.redact(rows, this.#redact);
  };
}
