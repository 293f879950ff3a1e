import type { Undo } from '../runtime/timers';

interface Hold {
  readonly item: object;
}

/** Keeps a list from starting items while something inside it has failed, and that failure may turn out to be final. */
export class Gate {
  /** While the gate is held: resolves when the last hold is released. It may have been taken again by then. */
  opening: Promise<void> | undefined;
  readonly #holds = new Set<Hold>();
  #open: (() => void) | undefined;

  /** Closes the gate for a failure inside `item`, until the result is called. */
  hold(item: object): Undo {
    const hold = { item };
    this.#holds.add(hold);
    this.opening ??= new Promise((resolve) => {
      this.#open = resolve;
    });
    return () => this.#release(hold);
  }

  /** Releases the holds of an item that has settled. What it has left running can no longer fail it. */
  forget(item: object): void {
    for (const hold of this.#holds) if (hold.item === item) this.#release(hold);
  }

  #release(hold: Hold): void {
    this.#holds.delete(hold);
    if (this.#holds.size > 0) return;
    this.opening = undefined;
    this.#open?.();
  }
}
