import { Secrets } from '../format/secrets';
import { Ledger } from '../model/ledger';
import { LEVELS, type Level, RANK } from '../model/level';
import { type Change, type Row, redactRow } from '../model/row';
import type { Undo } from '../runtime/timers';
import { describeParent } from '../terminal/streams/nesting';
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
  /** The tees that were added. Several may be for one file. */
  readonly #addedTees = new Set<Destination>();
  /** Those of them that get rows. The list is replaced and never changed, because a tee can be stopped while a row is on its way. */
  #tees: readonly Destination[] = [];
  /** The rank of the lowest level that a tee takes. */
  #teeRank = Infinity;
  readonly #formerTees = new Set<Destination>();
  /** The running rows that a nested child has sent only for the tees. The summary and timeouts must not see them. */
  readonly #runningForTees = new Set<Row>();

  /** `secrets` may be shared with other outputs. */
  constructor(screen: Destination, secrets: Secrets = new Secrets()) {
    this.screen = screen;
    this.secrets = secrets;
    this.#watchSecrets();
  }

  /** The tees that take new rows. */
  get tees(): readonly Destination[] {
    return this.#tees;
  }

  /** Whether a line at this level would reach any destination. */
  takes(level: Level, look: Look): boolean {
    const rank = RANK[level];
    return rank >= this.#teeRank || (rank >= look.rank && this.screen.hasAudience);
  }

  /** Passes on a plain line that it `takes`. */
  log(row: Row, look: Look): void {
    const rank = RANK[row.level];
    // A line that only a tee wants does not count in the summary, which would otherwise change with the tee.
    if (rank >= look.rank && this.screen.hasAudience) {
      this.ledger.note(row, look.style);
      this.screen.publish(row, 'line', look);
    }
    if (rank >= this.#teeRank) for (const tee of this.#tees) tee.publish(row, 'line', look);
  }

  /** Passes on a new or changed row, which counts in the summary whether it is shown or not. Never throws. */
  publish(row: Row, change: Change | 'exit', look: Look): void {
    // A row that was not running when a secret was added still contains it: an idle handle, or a task that fails late.
    const mayBeOld = row.kind === 'handle' || row.kind === 'task';
    if (mayBeOld && this.secrets.any && !this.running.has(row)) redactRow(row, this.#redact);
    if (row.startedAt !== undefined) this.#track(row);
    if (row.only !== 'tees') {
      if (change === 'outcome' || change === 'exit' || this.ledger.startedAt === 0)
        this.ledger.note(row, look.style);
      this.screen.publish(row, change, look);
    }
    for (const tee of this.#teesFor(row)) tee.publish(row, change, look);
  }

  /** Passes on a change that need not be shown before the next frame, and is no event. */
  refresh(row: Row, look: Look): void {
    for (const destination of [this.screen, ...this.#teesFor(row)]) destination.refresh(row, look);
  }

  /** Where each destination puts the lines of the command that has this row. */
  commandOutputs(row: Row, wishes: CommandWishes, look: () => Look): CommandOutput[] {
    return [this.screen, ...this.#teesFor(row)].map((each) => each.commandOutput(row, wishes, look));
  }

  /** What the destinations want of a nested child under `row`: the level for the screen, and the value of `BULLETS_NESTED`. */
  requestFor(row: Row, look: Look): { level: Level; nestedVariable: string } {
    const display = this.screen.streamsSlowOutput(row) ? 'plain' : 'live';
    return { level: look.style.level, nestedVariable: describeParent(display, LEVELS[this.#teeRank]) };
  }

  /** Sends further rows to `tee` as well. */
  addTee(tee: Destination): void {
    this.#formerTees.delete(tee);
    this.#addedTees.add(tee);
    const before = this.#tees;
    this.#chooseTees();
    for (const each of before) if (!this.#tees.includes(each)) each.forget(this.#allRunning);
  }

  /** Sends no new rows to `tee`. Those that it has begun still finish there. */
  drainTee(tee: Destination): void {
    this.#addedTees.delete(tee);
    this.#chooseTees();
    this.#formerTees.add(tee);
  }

  /** Sends nothing more to `tee`. */
  removeTee(tee: Destination): void {
    this.drainTee(tee);
    this.#formerTees.delete(tee);
    tee.forget(this.#allRunning);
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

  get #allRunning(): Row[] {
    return [...this.running, ...this.#runningForTees];
  }

  /** Of several tees for one file, only the first with the lowest level writes, so that no line is there twice. */
  #chooseTees(): void {
    const rankOf = ({ teeLevel }: Destination): number => RANK[teeLevel ?? 'debug'];
    const byFile = new Map<unknown, Destination>();
    for (const each of this.#addedTees) {
      const file = each.filePath ?? each;
      const rival = byFile.get(file);
      if (!rival || rankOf(each) < rankOf(rival)) byFile.set(file, each);
    }
    this.#tees = [...byFile.values()];
    this.#teeRank = Math.min(...this.#tees.map(rankOf));
  }

  #teesFor(row: Row): readonly Destination[] {
    if (row.only === 'screen') return [];
    if (this.#formerTees.size === 0) return this.#tees;
    return [...this.#tees, ...[...this.#formerTees].filter((tee) => tee.viewOf(row))];
  }

  #track(row: Row): void {
    const running = row.only === 'tees' ? this.#runningForTees : this.running;
    if (row.running) running.add(row);
    else running.delete(row);
    if (!this.screen.hasDisplay) this.#watchSecrets();
  }

  /** Each silent logger has an output of its own, which the shared secrets must not keep from being collected. */
  #watchSecrets(): void {
    if (this.screen.hasDisplay || this.running.size > 0) this.secrets.watchers.add(this.#redactAgain);
    else this.secrets.watchers.delete(this.#redactAgain);
  }

  readonly #redact = (text: string): string => this.secrets.redact(text);

  readonly #redactAgain = (): void => {
    const rows = new Set(this.#allRunning);
    // A line may yet be labelled with the name of a task that has ended around it.
    for (const row of this.running)
      for (let task = row.owner; task && !task.running; task = task.owner) rows.add(task);
    for (const row of rows) redactRow(row, this.#redact);
    for (const each of [this.screen, ...this.#tees, ...this.#formerTees]) each.redact(rows, this.#redact);
  };
}
