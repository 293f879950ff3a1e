import { after, afterPromises, type Undo } from '../runtime/timers';

/** How long a task that has failed waits for the clean-up inside it. */
const CLEAN_UP_MS = 30_000;

/** Something that was started inside a task. */
export interface Member {
  /** Ends it, or begins to. */
  cancel(reason: unknown): void;
  /** Present on work that takes time to end, such as a command: whether any of it is still under way. */
  readonly underWay?: boolean;
  /** The nursery that has it now. */
  nursery?: Nursery | undefined;
}

/** All that runs inside one task, so that the task can end it and wait until it is gone. */
export class Nursery {
  /** Whether its task has settled. */
  closed = false;
  readonly #members = new Set<Member>();
  /** How many of the members take time to end. */
  #slow = 0;
  /** Whether any of those was cancelled since the last `drain`. It may be gone already, and its clean-up yet to start. */
  #disturbed = false;
  #onLeave: (() => void) | undefined;

  /** Whether there is anything to wait for. */
  get occupied(): boolean {
    return this.#slow > 0 || this.#disturbed;
  }

  /** Whether any work is under way that a cancellation has not ended on the spot. */
  get busy(): boolean {
    return this.#slow > 0 && [...this.#members].some((member) => member.underWay);
  }

  /** Takes in a member until the result is called. */
  adopt(member: Member): Undo {
    member.nursery = this;
    this.#members.add(member);
    if ('underWay' in member) this.#slow++;
    return () => {
      const { nursery } = member;
      if (!nursery) return;
      member.nursery = undefined;
      nursery.#members.delete(member);
      if ('underWay' in member) nursery.#slow--;
      nursery.#onLeave?.();
    };
  }

  /** Cancels the present members. */
  cancel(reason: unknown): void {
    this.#disturbed ||= this.#slow > 0;
    for (const member of [...this.#members]) member.cancel(reason);
  }

  /**
   * Resolves once the cancelled members are gone. What starts meanwhile is most likely their clean-up, in a
   * `finally`: that is left to run and waited for too, up to a limit.
   */
  async drain(reason: unknown): Promise<void> {
    let overdue: Member[] | undefined;
    const stopTimer = after(CLEAN_UP_MS, () => {
      overdue = [...this.#members];
      this.cancel(reason);
    });
    const isOver = (): boolean => (overdue ? overdue.every((member) => member.nursery !== this) : this.#slow === 0);
    await afterPromises();
    while (!isOver()) {
      await new Promise<void>((resolve) => {
        this.#onLeave = () => isOver() && resolve();
      });
      await afterPromises();
    }
    stopTimer();
    this.#onLeave = undefined;
    if (!overdue) this.cancel(reason);
    this.#disturbed = false;
  }

  /** Takes note that the task has settled. What it leaves running passes to `heir`. */
  close(heir: Nursery | undefined): void {
    this.closed = true;
    for (const member of this.#members) {
      member.nursery = undefined;
      heir?.adopt(member);
    }
    this.#members.clear();
  }
}
